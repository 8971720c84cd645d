import { printable } from "../iam/text";
import type { Report } from ".";
import { scopeOf, summaryOf, tablesOf, titleOf } from "./tables";

// GitHub finds mentions, references, emoji and bare links after it has resolved escapes, so these get a zero-width space.
const AUTOLINKS = /(?<![a-z0-9])@|#(?=\d)|GH-(?=\d)|:(?=\/\/|[\w+-]+:)|www(?=\.)/gi;

function escape(text: string): string {
  return printable(text)
    .replace(AUTOLINKS, "$&\u200b")
    .replace(/[\\`*_[\]<>|~&$\u200b]/g, (character) => `&#${character.charCodeAt(0)};`);
}

const line = (cells: string[]): string => `| ${cells.join(" | ")} |`;

export function renderMarkdown(report: Report): string {
  const tables = tablesOf(report).map(({ title, headings, rows }) =>
    [
      `## ${title}`,
      "",
      line(headings),
      line(headings.map(() => "---")),
      ...rows.map((row) => line(row.map(escape))),
    ].join("\n"),
  );
  return `${[`# ${titleOf(report)}`, summaryOf(report), ...scopeOf(report), ...tables].join("\n\n")}\n`;
}
