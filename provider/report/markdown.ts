import { printable } from "../iam/text";
import type { Outline } from "./outline";

// GitHub finds mentions, references, emoji and bare links after it has resolved escapes, so these get a zero-width space.
const AUTOLINKS = /(?<![a-z0-9])@|#(?=\d)|GH-(?=\d)|:(?=\/\/|[\w+-]+:)|www(?=\.)/gi;

function escape(text: string): string {
  return printable(text)
    .replace(AUTOLINKS, "$&\u200b")
    .replace(/[\\`*_[\]<>|~&$\u200b]/g, (character) => `&#${character.charCodeAt(0)};`);
}

const line = (cells: string[]): string => `| ${cells.join(" | ")} |`;

export function renderMarkdown({ title, headline, verdict, blindSpots, scope, tables }: Outline): string {
  // Several results get a paragraph each, and a single one a paragraph for each line.
  const paragraphs = scope.flatMap((lines) => {
    const texts = lines.map(([label, text]) => `${label}: ${escape(text)}`);
    return scope.length > 1 ? texts.join(" ") : texts;
  });
  const notSeen = blindSpots.map((sentence) => `- Not seen: ${escape(sentence)}`).join("\n");
  const sections = tables.map(({ title, headings, rows }) =>
    [
      `## ${title}`,
      "",
      line(headings),
      line(headings.map(() => "---")),
      ...rows.map((row) => line(row.map(escape))),
    ].join("\n"),
  );
  return `${[`# ${escape(title)}`, headline && `**${escape(headline)}**`, verdict, notSeen, ...paragraphs, ...sections].filter(Boolean).join("\n\n")}\n`;
}
