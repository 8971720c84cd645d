import { failureOf } from "../../../support/helpers";
import { person } from "../../../support/office";
import { job } from "../../../support/reminders";

test("a name adds no header and no recipient, and keeps its letters", async () => {
  const name = "Zoë\r\nBcc: <x@example.org> =?utf-8?b?Cg==?=";
  const { up, mails } = await job([person(name, 7, { email: " o'neil+iam@example.com " })]);
  await up(0, { mail: { from: "IAM <iam@example.com>" } });
  expect(mails).toMatchObject([
    {
      recipients: ["o'neil+iam@example.com"],
      from: { name: "IAM", address: "iam@example.com" },
      subject: 'The password of your cloud user "Zoë??Bcc? ?x@example.org? ??utf-8?b?Cg????" expires in 7 days',
      headers: expect.arrayContaining([expect.objectContaining({ key: "auto-submitted", value: "auto-generated" })]),
    },
  ]);
  expect(mails[0].bcc).toBeUndefined();
});

test("an odd address gets its mail, and one that could lead elsewhere gets none", async () => {
  const usable = ["r&d@example.com", "a#$*/=?^`{|}~z@example.com"];
  const unusable = [
    ...[undefined, "", "amy", "amy@example.com, x@example.org", "amy@example.com\r\nBcc: x@example.org"],
    ...['"amy@example.com" <x@example.org>', "x%example.org@example.com", "example.org!x@example.com"],
  ];
  const { up, mails, posts } = await job(
    [...usable, ...unusable].map((email, index) => person(`u${index}`, 7, { email })),
  );
  const { unreached, warnings } = await up(0);
  expect(mails.flatMap(({ recipients }) => recipients)).toEqual(usable);
  expect(unreached).toEqual(unusable.map((_, index) => `u${index + 2} noAddress`));
  expect(warnings).toEqual([expect.stringMatching(/no usable address: u2, .*u9\.$/)]);
  expect(posts[0].match(/has no usable email address/g)).toHaveLength(unusable.length);
});

test("compose gets the facts and the draft, and can write its own mail, supply an address or send none", async () => {
  const { up, mails } = await job([person("amy", 7), person("bea", 7, { email: undefined }), person("cleo", 7)]);
  const calls = [];
  async function compose(facts, draft) {
    calls.push([facts, draft]);
    const to = { amy: draft.to, bea: "bea@corp.example", cleo: null }[facts.user.name];
    return {
      to,
      subject: "Hi\r\nBcc: x@example.org",
      text: "Own",
      html: "<p>Own</p>",
      replyTo: "Desk <desk@example.com>",
    };
  }
  expect((await up(0, { compose })).unreached).toEqual(["cleo noAddress"]);
  expect(calls[1]).toEqual([
    {
      user: expect.objectContaining({ name: "bea" }),
      stage: 7,
      expiresAt: "2026-12-27T00:00:00Z",
      accountName: "OTC-FAKE-ACCOUNT",
      passwordUrl: "https://cloud.example.com",
    },
    {
      to: null,
      subject: expect.stringContaining('"bea" expires in 7 days'),
      text: expect.stringContaining("User: bea"),
    },
  ]);
  expect(mails.map(({ recipients }) => recipients)).toEqual([["amy@example.com"], ["bea@corp.example"]]);
  expect(mails[1]).toMatchObject({
    subject: "Hi  Bcc: x@example.org",
    html: expect.stringContaining("<p>Own</p>"),
    replyTo: [{ name: "Desk", address: "desk@example.com" }],
  });
});

test.each([
  ["returns nothing", () => undefined, "expected object"],
  ["throws", () => JSON.parse("{"), "JSON"],
  ["names a file as its text", (_, draft) => ({ ...draft, html: { path: "notes.txt" } }), "mail.html: expected string"],
  ["adds a key", (_, draft) => ({ ...draft, bcc: "x@example.org" }), 'unknown key "bcc"'],
  ["gives a wrong replyTo", (_, draft) => ({ ...draft, replyTo: "desk" }), "mail.replyTo"],
])("a compose that %s is an error before anything is sent", async (_, own, cause) => {
  const { up, mails } = await job([person("amy", 7), person("bea", 7)]);
  const compose = (facts, draft) => (facts.user.name === "bea" ? own(facts, draft) : draft);
  const { message } = await failureOf(up(0, { compose }));
  expect(message).toContain('compose failed for the user "bea"');
  expect(message).toContain(cause);
  expect(mails).toEqual([]);
});

test("a company's long HTML does not grow the state with the people", async () => {
  const { up } = await job(Array.from({ length: 50 }, (_, index) => person(`user-${index}`, 7)));
  const layout = Array.from({ length: 400 }, (_, index) => `<td class="c${(index * 7919) % 1000}">`).join("");
  const compose = (_, draft) => ({ ...draft, html: `${layout}${draft.text}` });
  const { inputs, sent } = await up(0, { compose });
  expect(JSON.stringify([inputs, sent]).length / 50).toBeLessThan(600);
});
