// Lays text out in columns, within a terminal's width.
import { printable } from "../provider/iam/text";

const GAP = "  ";
/** Words are broken too often in a narrower column. */
const MIN_WIDTH = 24;

/** A pipe or a file has no width, so its lines stay whole. */
export const screenWidth = (): number => (process.stdout.isTTY && process.stdout.columns) || Infinity;

/** East Asian letters and emoji take two cells, and combining marks none. */
const WIDE = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}]/gu;
const widthOf = (text: string): number => [...text.replace(/\p{M}/gu, "").replace(WIDE, "  ")].length;

/** Breaks at spaces, and within a word only if it is longer than a line. */
export function wrap(text: string, width: number): string[] {
  if (width === Infinity || widthOf(text) <= width) return [text];
  const lines = [""];
  let used = 0;
  const append = (part: string): void => {
    lines[lines.length - 1] += part;
    used += widthOf(part);
  };
  const breakLine = (): void => {
    lines.push("");
    used = 0;
  };
  for (const word of text.split(" ")) {
    if (lines.at(-1) && used + 1 + widthOf(word) <= width) {
      append(` ${word}`);
      continue;
    }
    if (lines.at(-1)) breakLine();
    for (const character of word) {
      if (used + widthOf(character) > width) breakLine();
      append(character);
    }
  }
  return lines;
}

function naturalWidths(rows: string[][]): number[] {
  return (rows[0] ?? []).map((_, index) => rows.reduce((most, row) => Math.max(most, widthOf(row[index] ?? "")), 0));
}

/** How wide a column may be. Narrow columns keep their width, and the wide ones share what is left. */
function widthLimit(widths: number[], screen: number): number {
  let room = screen - GAP.length * (widths.length - 1);
  for (const [index, width] of widths.toSorted((a, b) => a - b).entries()) {
    const share = Math.floor(room / (widths.length - index));
    if (width > share) return Math.max(share, 2);
    room -= width;
  }
  return Infinity;
}

export function columns(given: string[][], screen = screenWidth()): string {
  const rows = given.map((row) => row.map(printable));
  const natural = naturalWidths(rows);
  const limit = widthLimit(natural, screen);
  const pad = (cell: string, index: number): string =>
    cell + " ".repeat(Math.min(natural[index]!, limit) - widthOf(cell));
  const linesOf = (row: string[]): string[] => {
    const cells = row.map((cell) => wrap(cell, limit));
    return Array.from({ length: Math.max(...cells.map(({ length }) => length)) }, (_, line) =>
      cells
        .map((cell, index) => pad(cell[line] ?? "", index))
        .join(GAP)
        .trimEnd(),
    );
  };
  return rows.flatMap(linesOf).join("\n");
}

/** A table with too many columns for the screen becomes a paragraph for each row. */
export function table(headings: string[], rows: string[][], screen: number): string {
  const all = [headings, ...rows];
  if (screen === Infinity || widthLimit(naturalWidths(all), screen) >= MIN_WIDTH) return columns(all, screen);
  const paragraph = (row: string[]): string[][] => [
    ...row.flatMap((cell, index) => (cell ? [[headings[index]!, cell]] : [])),
    ["", ""],
  ];
  return columns(rows.flatMap(paragraph), screen).trimEnd();
}
