// The commands of the manual, as a reader types them.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../scripts/tools/machine";

export const read = (path) => readFileSync(join(ROOT, path), "utf8");

export const eachBlockOf = (text, language = "sh") =>
  [...text.matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, "gm"))].map(([, code]) => code);

export const blocksOf = (text, language = "sh") => eachBlockOf(text, language).join("");

/** Puts in what a reader would: their own values, and the answer to each prompt for a secret. */
export function typed(commands, values, secrets = {}) {
  const own = Object.entries(values).reduce((text, [sample, value]) => text.replaceAll(sample, value), commands);
  return own.replace(/^pulumi config set --secret (\w+)$/gm, (line, key) => `${line} <<< '${secrets[key]}'`);
}
