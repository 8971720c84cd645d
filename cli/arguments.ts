// Turns a command line, and the file that it may name, into the arguments of a function.
import { parseArgs } from "node:util";
import type { z } from "zod";
import type { ConnectionKey } from "../provider/iam/schema/connection";
import { shapeOf } from "../provider/iam/schema/shape";
import { isRecord } from "../provider/iam/schema/validate";
import { VARIABLES } from "../provider/iam/settings/environment";
import { quote } from "../provider/iam/text";
import { usageError } from "./command";
import { assertValid, readConfig, type Values } from "./config-file";
import { type Flag, flagsOf, listOf, typed } from "./flags";
import { hintFor } from "./hints";

/** Flags win over the file. `schema` includes `config`, the file's path. Words without a flag go in `files`. */
export function readArguments(words: string[], schema: z.ZodType, takesFiles = false): Values {
  const flags = flagsOf(schema);
  const { config, ...given } = readFlags(words, flags, takesFiles);
  const file = typeof config === "string" ? readConfig(config) : undefined;
  const values = typed(overlay(yieldingTo(given, file?.values ?? {}), given), shapeOf(schema)) as Values;
  assertSomeRuleIsOn(values, flags);
  if (file) assertValid(file, given, values, schema);
  return values;
}

/** Naming any rule under `rules` drops the default ones, which someone who only switches rules off does not expect. */
function assertSomeRuleIsOn({ rules }: Values, flags: Flag[]): void {
  if (!isRecord(rules) || Object.values(rules).some((value) => value !== false)) return;
  const meant = flags.filter(({ path }) => path[0] === "extraRules" && Object.hasOwn(rules, path[1]!));
  if (meant.length === 0) return;
  const remedy = meant.map(({ name }) => `--no-${name}`).join(" ");
  throw usageError(`That leaves no rule on. To check the other default rules, use ${remedy} instead.`);
}

function readFlags(words: string[], flags: Flag[], takesFiles: boolean): Values {
  const options = Object.fromEntries(
    flags.map(({ name, shape }) => [name, { type: shape.type === "boolean" ? "boolean" : "string" } as const]),
  );
  // Not strict, because its errors would quote a value, which may be a password.
  const args = joinSwitchValues(words, flags);
  const { tokens } = parseArgs({ args, options, strict: false, tokens: true });
  const files: string[] = [];
  let values: Values = takesFiles ? { files } : {};
  const seen = new Set<Flag>();
  for (const token of tokens) {
    if (token.kind !== "option") {
      if (!takesFiles) throw usageError("A value stands without a flag before it. Quote a value that has spaces.");
      if (token.kind === "positional") files.push(token.value);
      continue;
    }
    const negated = flags.find(({ name, canBeOff }) => `no-${name}` === token.name && canBeOff);
    const flag = negated ?? flagNamed(token.name, flags);
    if (!flag) {
      // One dash makes a token of each letter, so the hint goes by the whole word.
      const name = args[token.index]!.replace(/^-+|=.*/gs, "");
      const hint = hintFor(name, token.value ?? args[token.index + 1], flags);
      throw usageError(`Unknown flag ${quote(token.rawName)}; ${hint}`);
    }
    const { type, items } = flag.shape;
    const isMissing =
      type !== "boolean" &&
      !negated &&
      (token.value === undefined || (!token.inlineValue && token.value.startsWith("--")));
    if (isMissing) throw usageError(`--${flag.name} needs a value.`);
    if (negated && token.value !== undefined) throw usageError(`--${token.name} takes no value.`);
    if (seen.has(flag) && !items) throw usageError(`--${flag.name} is given twice. Give it once.`);
    seen.add(flag);

    const text = token.value ?? String(!negated);
    const value = items ? [...((values[flag.path[0]!] ?? []) as string[]), ...listOf(text)] : text;
    values = overlay(values, flag.path.reduceRight<unknown>((inner, key) => ({ [key]: inner }), value) as Values);
  }
  return values;
}

/** Reads `--enabled false` as `--enabled=false`. */
function joinSwitchValues(words: string[], flags: Flag[]): string[] {
  const isSwitch = (word = ""): boolean =>
    flags.some(({ name, shape }) => word === `--${name}` && shape.type === "boolean");
  const isValueAt = (index: number): boolean => isSwitch(words[index - 1]) && /^(true|false)$/.test(words[index] ?? "");
  return words.flatMap((word, index) =>
    isValueAt(index) ? [] : isValueAt(index + 1) ? `${word}=${words[index + 1]}` : word,
  );
}

function flagNamed(name: string, flags: Flag[]): Flag | undefined {
  const flag = flags.find((one) => one.name === name || (one.shape.secret && one.name === `connection.${name}`));
  if (flag?.shape.secret) {
    const variable = VARIABLES[flag.path.at(-1) as ConnectionKey][0];
    throw usageError(
      `No flag takes a credential, since other users can see a command line. Set ${variable}, or use clouds.yaml.`,
    );
  }
  if (flag) return flag;
  if (name === "exemptions") throw usageError("Exemptions have no flag. Give them in the file of --config.");
  if (flags.some((one) => one.name.startsWith(`${name}.`)))
    throw usageError(`Write --${name}.NAME; --help lists the names.`);
  return undefined;
}

/** `extraRules` changes `rules`, so the file's entry there would overrule a flag for the same rule. */
function yieldingTo({ rules }: Values, saved: Values): Values {
  if (!isRecord(rules) || !isRecord(saved.extraRules)) return saved;
  const kept = Object.entries(saved.extraRules).filter(([rule]) => !Object.hasOwn(rules, rule));
  return { ...saved, extraRules: Object.fromEntries(kept) };
}

function overlay(below: Values, above: Values): Values {
  const merged = Object.entries(above).map(([key, value]) => {
    const under = below[key];
    return [key, isRecord(value) && isRecord(under) ? overlay(under, value) : value];
  });
  return { ...below, ...(Object.fromEntries(merged) as Values) };
}
