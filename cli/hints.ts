// What a flag that does not exist was probably meant to be. A hint never leads to the opposite.
import { nearest } from "../provider/iam/schema/validate";
import { type Flag, typed } from "./flags";

/** Words that people try, and the flags that they mean. */
const SYNONYMS = new Map([
  ["active", "enabled"],
  ["admin", "is-admin"],
  ["admins", "is-admin"],
  ["expired", "password-expired"],
  ["inactive", "include-inactive"],
  ["severity", "fail-on"],
  ["min-severity", "fail-on"],
  ["f", "format"],
]);
const NEGATION = /^(no|not|non|without)-/;

export const REPORT_SINCE = "otc-iam report NEW --since OLD";
const REDIRECT = "choose the form with --format, and save the output with > FILE.";

/** Flags that people try for something that is done in another way. */
const ADVICE = new Map([
  ["since", `save each result with --format json, and run: ${REPORT_SINCE}`],
  ["include-all", "only an audit has it. Run: otc-iam audit --include-all"],
  ...["o", "out", "output", "output-file"].map((name) => [name, REDIRECT] as const),
]);

/** What follows "Unknown flag". `name` has no leading dashes, and `value` is what came after it. */
export function hintFor(name: string, value: string | undefined, all: Flag[]): string {
  const guess = guessFlag(
    name,
    typed(value, { type: "boolean" }) === false,
    all.filter(({ shape }) => !shape.secret),
  );
  return ADVICE.get(name) ?? (guess ? `did you mean --${guess}?` : "--help lists them.");
}

function guessFlag(name: string, isFalse: boolean, flags: Flag[]): string | undefined {
  const format = name === "md" ? "markdown" : name;
  if (flags.some((flag) => flag.name === "format" && flag.shape.enum?.includes(format))) return `format ${format}`;

  const stem = name.replace(NEGATION, "");
  const isAntonym = nearest(stem, ["enabled", "disabled"]) === "disabled";
  const negations = [stem !== name, isAntonym, isFalse].filter(Boolean).length;
  const positive = isAntonym ? "enabled" : stem;
  if (negations % 2 === 0) return similar(positive, flags);
  // `--no-rules.NAME` would leave no rule on.
  const switches = flags.filter(({ canBeOff, path }) => canBeOff && path[0] !== "rules");
  const guess = similar(positive.replace(/^rules\./, "extra-rules."), switches);
  return guess && `no-${guess}`;
}

function similar(name: string, flags: Flag[]): string | undefined {
  const opposite = name.startsWith("include") ? "exclude" : name.startsWith("exclude") ? "include" : undefined;
  const names = flags.map((flag) => flag.name).filter((one) => !opposite || !one.startsWith(opposite));
  return (
    names.find((one) => one === name || one === SYNONYMS.get(name)) ??
    names.find((one) => one.endsWith(`.${name}`)) ??
    nearest(name, names) ??
    names.find((one) => name.length > 3 && one.startsWith(name))
  );
}
