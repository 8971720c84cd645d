// A cell that a spreadsheet shows as it was written.
import { count, printable } from "../iam/text";

// An Excel that is set to semicolons starts a new cell after a semicolon or a line break. The group is a formula's sign.
const CELL_START = /[;\n][\s"]*([=+\-@＝＋－＠])?/g;
// What Excel would rewrite as a number, a date or a truth value, such as 0012345, 1e5 or MAR-1.
const NOT_TEXT =
  /^\s*([($€]?\.?\d[\d\s.,:/eE%+)-]*|true|false|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[ ./-]?\d+)$/i;

/** Someone's own words, with an apostrophe before whatever a spreadsheet would not leave alone. */
export function text(value: string | undefined): string | undefined {
  const lines = value
    ?.split(/\r\n?|\n/)
    .map(printable)
    .join("\n");
  return lines && (NOT_TEXT.test(lines) ? `'${lines}` : withoutFormulas(lines));
}

function withoutFormulas(value: string): string {
  const guard = (start: string, sign?: string): string => (sign ? start.replace(/[;\n]/g, "$&'") : start);
  return `;${value}`.replace(CELL_START, guard).slice(1);
}

/** Excel's limit, in UTF-16 code units. */
const MAX_CELL = 32_767;
const ROOM_FOR_NOTE = 120;

/** Ends a value that is too long after a whole line if it can, and says what is missing. */
function fitted(value: string): string {
  if (value.length <= MAX_CELL) return value;
  const start = value.slice(0, MAX_CELL - ROOM_FOR_NOTE);
  const lineEnd = start.lastIndexOf("\n");
  const kept = lineEnd > 0 ? start.slice(0, lineEnd) : start.replace(/[\ud800-\udbff]$/, "");
  const rest = value.slice(kept.length);
  const missing = lineEnd > 0 ? count(rest.split("\n").length - 1, "more line") : count(rest.length, "more character");
  return `${kept}\n[Left out to fit a cell: ${missing}. The result's JSON has everything.]`;
}

export function field(value = ""): string {
  const cell = fitted(value);
  return /[",;\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
}
