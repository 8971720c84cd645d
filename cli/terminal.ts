// Results as text for a terminal. Other people's words cannot drive it.
import { printable, UNPRINTABLE, unicodeEscape } from "../provider/iam/text";
import type { Outline } from "../provider/report/outline";
import { columns, screenWidth, table, wrap } from "./layout";

export { columns };

/** The verdict comes last, where it stays on the screen. */
export function renderTable(
  { tables, scope, headline, verdict, blindSpots, isPlainList }: Outline,
  screen = screenWidth(),
): string {
  const labelled = (lines: string[][]): string =>
    columns(
      lines.map(([label, text]) => [`${label}:`, text!]),
      screen,
    );
  const parts = [
    ...tables.map(({ title, headings, rows }) => {
      const text = table(
        headings.map((heading) => heading.toUpperCase()),
        rows,
        screen,
      );
      // A plain list starts with its headings, for tools that read it line by line.
      return isPlainList ? text : `${title}\n${text}`;
    }),
    ...scope.map(labelled),
    [
      ...[headline, verdict].filter(Boolean).flatMap((text) => wrap(printable(text), screen)),
      labelled(blindSpots.map((sentence) => ["Not seen", sentence])),
    ]
      .join("\n")
      .trimEnd(),
  ];
  return `${parts.join("\n\n")}\n`;
}

const NOT_ASCII = /[^ -~]/g;

/**
 * JSON escapes only some of the characters that a terminal acts on. Windows PowerShell reads a program's output in the
 * console's code page before it saves it, and only ASCII survives that.
 */
export function renderJson(value: unknown, platform = process.platform): string {
  const escape = (character: string): string => (character === "\n" ? character : unicodeEscape(character));
  return `${JSON.stringify(value, null, 2).replace(platform === "win32" ? NOT_ASCII : UNPRINTABLE, escape)}\n`;
}
