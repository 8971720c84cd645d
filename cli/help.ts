import type { z } from "zod";
import { type Flag, flagsOf } from "./flags";

const WIDTH = 100;
const INDENT = " ".repeat(6);

export function overview(commands: Record<string, { summary: string }>): string {
  return [
    "Reads the users of Open Telekom Cloud IAM or OpenStack Keystone.",
    "",
    "Usage: otc-iam COMMAND [FLAGS]",
    "",
    ...Object.entries(commands).map(([name, { summary }]) => `  ${name.padEnd(7)}${summary}`),
    "",
    "Credentials come from the OS_* variables or clouds.yaml. `otc-iam COMMAND --help` lists the flags.",
    "The exit code is 0, 1 for findings, or 2 for an error.",
    "",
  ].join("\n");
}

export function commandHelp(name: string, summary: string, schema: z.ZodType): string {
  const flags = flagsOf(schema).filter(({ shape }) => !shape.secret);
  const under = (key: string): Flag[] => flags.filter(({ path }) => path[0] === key);
  const apart = [...under("connection"), ...under("extraRules")];
  const paragraphs = [
    summary,
    `Usage: otc-iam ${name} [FLAGS]`,
    flags
      .filter((flag) => !apart.includes(flag))
      .map(describe)
      .join("\n"),
    under("extraRules").length > 0 &&
      wrap(
        "With any --rules.NAME, only the named rules are checked. --extra-rules.NAME adds to the default rules instead. Exemptions go in the file of --config.",
      ),
    flags.some(({ shape }) => shape.items) &&
      "Turn a switch off with --no-NAME. Separate the values of a LIST with commas.",
    wrap(
      "--cloud NAME chooses an entry of clouds.yaml, and --connection.NAME gives another setting, such as --connection.region eu-de. No flag takes a credential.",
    ),
  ];
  return `${paragraphs.filter(Boolean).join("\n\n")}\n`;
}

function describe({ name, shape }: Flag): string {
  const placeholder = shape.items
    ? " LIST"
    : ({ boolean: "", number: " NUMBER" }[shape.type ?? ""] ?? (shape.acceptsDate ? " TIME" : " TEXT"));
  const values = (shape.items ?? shape).enum;
  const text = `${shape.description}${values ? ` Values: ${values.join(", ")}.` : ""}`;
  return `  --${name}${placeholder}\n${wrap(text, INDENT)}`;
}

function wrap(text: string, indent = ""): string {
  const lines = text.match(new RegExp(`\\S.{0,${WIDTH - indent.length - 1}}(?=\\s|$)`, "g")) ?? [];
  return lines.map((line) => indent + line).join("\n");
}
