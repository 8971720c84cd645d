// Results as text for a terminal. Other people's words cannot drive it.
import { printable, UNPRINTABLE, unicodeEscape } from "../provider/iam/text";
import { type Result, reportOf } from "../provider/report/report";
import { scopeOf, summaryOf } from "../provider/report/scope";
import { administratorsTable, exemptedTable, findingsTable, usersTable } from "../provider/report/tables";

/** East Asian letters and emoji take two cells, and combining marks none. */
const WIDE = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}]/gu;
const widthOf = (text: string): number => [...text.replace(/\p{M}/gu, "").replace(WIDE, "  ")].length;

export function columns(given: string[][]): string {
  const rows = given.map((row) => row.map(printable));
  const widths = (rows[0] ?? []).map((_, index) =>
    rows.reduce((most, row) => Math.max(most, widthOf(row[index] ?? "")), 0),
  );
  const pad = (cell: string, index: number): string => cell + " ".repeat(widths[index]! - widthOf(cell));
  return rows.map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}

/** An audit shows what it found, and leaves the list of everyone to the other formats. */
export function renderTable(result: Result): string {
  const report = reportOf(result, {});
  const kinds = report.findings
    ? [findingsTable, administratorsTable, exemptedTable]
    : [usersTable, administratorsTable];
  const tables = kinds.map((kind) => kind(report)).filter(({ rows }) => rows.length > 0);
  const parts = [
    ...scopeOf(report).map((lines) => columns(lines.map(([label, text]) => [`${label}:`, text]))),
    ...tables.map(({ title, headings, rows }) => {
      const table = columns([headings.map((heading) => heading.toUpperCase()), ...rows]);
      return tables.length > 1 ? `${title}\n${table}` : table;
    }),
    summaryOf(report),
  ];
  return `${parts.join("\n\n")}\n`;
}

/** JSON escapes only some of the characters that a terminal acts on. */
export function renderJson(value: unknown): string {
  const escape = (character: string): string => (character === "\n" ? character : unicodeEscape(character));
  return `${JSON.stringify(value, null, 2).replace(UNPRINTABLE, escape)}\n`;
}
