import { printable } from "../iam/text";
import { dateOf, formatInstant } from "../iam/time";
import type { Report } from "./report";
import { scopeOf, summaryOf } from "./scope";
import { tablesOf } from "./tables";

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
  const date = report.asOf === undefined ? "" : ` As of ${dateOf(formatInstant(report.asOf))}.`;
  const scope = scopeOf(report).flatMap((lines) => {
    const texts = lines.map(([label, text]) => `${label}: ${escape(text)}`);
    return report.isCombined ? texts.join(" ") : texts;
  });
  return `${[`# ${escape(report.title)}`, summaryOf(report) + date, ...scope, ...tables].join("\n\n")}\n`;
}
