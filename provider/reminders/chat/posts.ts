// The digest as the bodies that a chat's webhook takes.
import { asText, type Digest, digestOf, type Note } from "../digest";
import type { Wording } from "../texts";
import type { ChatSettings } from "../types";

/** Slack's advice, and the lowest limit of the chats that take text. */
const MAX_TEXT_LENGTH = 4000;
/** Teams takes 28 KB. This much UTF-8 stays below that as UTF-16 too. */
const MAX_CARD_BYTES = 13_000;

export interface Post {
  body: object;
  notes: Note[];
}

/** In backticks, a chat makes no link, mention or emphasis of a name. */
const inBackticks = (text: string): string => `\`${text.replaceAll("`", "?")}\``;

/** A TextBlock would read a name as Markdown, and a TextRun does not. */
function cardOf({ title, sections }: Digest): object {
  const block = (text: string, spacing: string, style = {}): object => ({
    type: "RichTextBlock",
    spacing,
    // Every kind of text in a card can call a function, as in {{DATE(…)}}.
    inlines: [{ type: "TextRun", text: text.replace(/\{(?=\{)/g, "?"), ...style }],
  });
  const body = [
    block(title, "None", { weight: "Bolder", size: "Medium" }),
    ...sections.flatMap(({ heading, lines }) => [
      block(heading, "Medium", { weight: "Bolder" }),
      ...lines.map((line) => block(line, "Small")),
    ]),
  ];
  const schema = "http://adaptivecards.io/schemas/adaptive-card.json";
  const content = { $schema: schema, type: "AdaptiveCard", version: "1.2", msteams: { width: "Full" }, body };
  return {
    type: "message",
    attachments: [{ contentType: "application/vnd.microsoft.card.adaptive", contentUrl: null, content }],
  };
}

/** One post if the notes fit. Otherwise the next post repeats the title and the heading, and goes on. */
export function postsOf(notes: Note[], account: string, wording: Wording, format: ChatSettings["format"]): Post[] {
  function render(some: Note[]): { body: object; fits: boolean } {
    if (format === "teams") {
      const body = cardOf(digestOf(some, account, wording));
      return { body, fits: Buffer.byteLength(JSON.stringify(body)) <= MAX_CARD_BYTES };
    }
    const text = asText(digestOf(some, account, wording, inBackticks));
    return { body: { text }, fits: text.length <= MAX_TEXT_LENGTH };
  }

  const groups: Note[][] = [];
  for (const note of notes) {
    const last = groups.at(-1);
    if (last && render([...last, note]).fits) last.push(note);
    else groups.push([note]);
  }
  return groups.map((group) => ({ body: render(group).body, notes: group }));
}
