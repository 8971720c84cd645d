// A table that fits the width of a screen and of a printed page.
import { printable } from "../iam/text";
import type { Table } from "./table";

export const escape = (text: string): string =>
  printable(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

/** A browser widens a table to fit its longest word, and then shrinks the whole printout to fit the table. */
const LONG_WORD = /\S{17}/;

/** Keeps a date on one line. Sentences get room, and long words may break. */
function classOf(text: string): string {
  if (/^\d{4}-\d\d-\d\d$/.test(text)) return ' class="date"';
  return text.length > 100 || LONG_WORD.test(text) ? ' class="long"' : "";
}

export function table({ headings, rows, isNote }: Table): string {
  const inColumns = (cells: string[]): string[] => cells.filter((_, index) => !isNote[index]);
  const head = inColumns(headings).map((heading) => `<th scope="col">${heading}</th>`);
  const body = rows.map((row) => {
    const cells = inColumns(row)
      .map((text) => `<td${classOf(text)}>${escape(text)}</td>`)
      .join("");
    const notes = row.flatMap((text, index) =>
      isNote[index] && text ? `<span>${headings[index]}: ${escape(text)}</span>` : [],
    );
    if (notes.length === 0) return `<tr>${cells}</tr>`;
    return `<tr class="noted">${cells}</tr><tr class="notes"><td colspan="${head.length}">${notes.join(" ")}</td></tr>`;
  });
  return `<table><thead><tr>${head.join("")}</tr></thead><tbody>\n${body.join("\n")}\n</tbody></table>`;
}
