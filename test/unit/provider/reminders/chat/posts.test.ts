import fc from "fast-check";
import { postsOf } from "../../../../../provider/reminders/chat/posts";
import { newsFor } from "../../../../../provider/reminders/digest";
import { wordingOf } from "../../../../../provider/reminders/texts";

const WORDING = wordingOf({ language: "en", timeZone: "UTC" });
const caseOf = (person) => ({
  person: { name: "amy", stage: 7, expiresAt: "2027-01-31T06:00:00Z", ...person },
  entry: {},
});
const postsAbout = (people, format?) => postsOf(newsFor("chat", people.map(caseOf)), "Production", WORDING, format);
const linesOfCard = ({ attachments }) => attachments[0].content.body.map(({ inlines }) => inlines[0].text);

test.each([
  ["<!channel> @all", "??channel? ?all"],
  ["` [pay](https://example.org) `", "? ?pay??https???example.org? ?"],
  ["a\n\u001b[2J\u202e", "a???2J?"],
  ["<at>x</at> {{DATE(2027)}}", "?at?x??at? ??DATE?2027???"],
  ["józef_k@example.com", "józef_k@example.com"],
])("the name or domain %j is shown as %j", (name, shown) => {
  const people = [{ name, domain: name }];
  expect(postsAbout(people)[0].body.text.split("\n").at(-1)).toBe(
    `- \`${shown}\` in \`${shown}\`: 2027-01-31 06:00 (UTC)`,
  );
  expect(linesOfCard(postsAbout(people, "teams")[0].body).at(-1)).toBe(`${shown} in ${shown}: 2027-01-31 06:00 (UTC)`);
});

test("a Teams workflow gets an Adaptive Card, in which no text is read as Markdown", () => {
  const [{ body }] = postsAbout([{ name: "_amy_" }], "teams");
  const block = (text) => ({ type: "RichTextBlock", inlines: [{ type: "TextRun", text }] });
  const blocks = ["Password reminders for Production", "7-day reminder:", "_amy_: 2027-01-31 06:00 (UTC)"].map(block);
  expect(body).toMatchObject({
    type: "message",
    attachments: [
      { contentType: "application/vnd.microsoft.card.adaptive", content: { type: "AdaptiveCard", body: blocks } },
    ],
  });
});

test.each([
  ["text", ({ text }) => text.length, 4000, ({ text }) => text.replace(/^- |`/gm, "").split(/\n+/)],
  [
    "teams",
    (body) => Math.max(...["utf8", "utf16le"].map((form) => Buffer.byteLength(JSON.stringify(body), form))),
    28_000,
    linesOfCard,
  ],
])(
  "a long digest as %s comes in posts that fit, with everyone once and under the right heading",
  (format, sizeOf, limit, linesOf) => {
    const person = fc.record({
      length: fc.nat(250),
      letter: fc.constantFrom("x", "語"),
      stage: fc.constantFrom(1, 7, 14),
    });
    fc.assert(
      fc.property(fc.array(person, { maxLength: 200, size: "max" }), (all) => {
        const people = all.map(({ length, letter, stage }, id) => ({ name: id + letter.repeat(length), stage }));
        const posts = postsAbout(people, format);
        expect(posts.filter(({ body }) => sizeOf(body) > limit)).toEqual([]);
        expect(posts.slice(0, -1).filter(({ body }) => sizeOf(body) < limit * 0.4)).toEqual([]);
        const shown = posts.flatMap(({ body, notes }) => {
          const [title, ...lines] = linesOf(body);
          let stage;
          const found = lines.flatMap((line) =>
            line.endsWith(":") ? ((stage = parseInt(line)), []) : { name: line.split(":")[0], stage },
          );
          expect([title, notes.length]).toEqual(["Password reminders for Production", found.length]);
          return found;
        });
        expect(shown).toEqual(people.toSorted((a, b) => a.stage - b.stage));
      }),
      { numRuns: 15 },
    );
  },
);
