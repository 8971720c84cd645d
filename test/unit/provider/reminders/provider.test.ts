import { json } from "node:stream/consumers";
import { RecordProvider } from "../../../../provider/reminders/provider";
import { day, FULL, GONE, mailbox, person, told } from "../../../support/office";
import { job } from "../../../support/reminders";
import { rawServer } from "../../../support/resources";

test("missed days send only the latest stage, new stages repeat none, and a new expiry starts afresh", async () => {
  const { iam, up, arrivals } = await job([person("amy", 14)]);
  await up(0);
  expect(arrivals()).toEqual(told("amy 14 days"));
  await up(13);
  expect(arrivals()).toEqual(told("amy 1 day"));
  await up(13, { days: [21, 3] });
  expect(arrivals()).toEqual(told());
  iam.users[0].passwordExpiresAt = day(34);
  await up(13, { days: [21, 3] });
  expect(arrivals()).toEqual(told("amy 21 days"));
});

test("a new day, server, webhook, language, zone or compose is no change, and sends nothing again", async () => {
  const { up, arrivals, webhookUrl } = await job([person("amy", 14)]);
  await up(0);
  arrivals();
  const other = await mailbox();
  const news = {
    mail: { smtpUrl: other.url },
    chat: { webhookUrl: `${webhookUrl}2` },
    language: "de",
    timeZone: "Europe/Berlin",
    compose: (_, draft) => ({ ...draft, text: "New" }),
  };
  expect(await up(1, news)).toMatchObject({ changed: false, printed: "" });
  expect([arrivals(), other.mails]).toEqual([told(), []]);
});

test("a new name or address sends nothing again", async () => {
  const { iam, up, arrivals } = await job([person("amy", 14)]);
  await up(0);
  arrivals();
  Object.assign(iam.users[0], { name: "amelia", email: "amelia@example.com" });
  expect((await up(1)).unreached).toEqual([]);
  expect(arrivals()).toEqual(told());
});

test("it says who is to be told, at the first run and later", async () => {
  const { up } = await job([person("amy", 14), person("bea", 9), person("nomail", -1, { email: undefined })]);
  expect((await up(0)).printed.split("\n")).toEqual([
    "Password reminders for OTC-FAKE-ACCOUNT:",
    "  To mail (14-day reminder): bea, amy",
    "  For the digest (expired): nomail",
    "  For the digest (14-day reminder): bea, amy",
  ]);
  expect((await up(2)).printed).toMatch(/:\n {2}To mail \(7-day reminder\): bea\n.*: bea$/);
});

test("a failed mail or post holds up no other, and is the only one that is tried again", async () => {
  // So many long names that the digest needs a second post.
  const crowd = Array.from({ length: 16 }, (_, index) => `d${index + 10}`.padEnd(200, "x"));
  const { up, refused, arrivals, clock } = await job([
    ...["amy", "bea"].map((name) => person(name, 7)),
    ...crowd.map((name) => person(name, 7, { email: undefined })),
    person("zoe", 14),
  ]);
  refused.mail.set("amy", FULL);
  refused.chat.add("zoe");
  expect((await up(0)).failures).toEqual([
    "The mail to amy <amy@example.com> failed (452 Mailbox full).",
    expect.stringContaining("The webhook answered 500"),
  ]);
  const first = arrivals();
  expect([first.mail, clock.ms]).toEqual([["bea 7 days", "zoe 14 days"], 0]);

  refused.mail.clear();
  refused.chat.clear();
  expect((await up(0)).failures).toEqual([]);
  const second = arrivals();
  expect(second.mail).toEqual(["amy 7 days"]);
  expect([...first.chat, ...second.chat].flat()).toEqual([
    "amy refused",
    "amy 7 days unmailed",
    ...["bea", ...crowd].map((name) => `${name} 7 days`),
    "zoe 14 days",
  ]);
});

test("a mailbox that is gone is reported once, and tried again at the next stage or with a new address", async () => {
  const { iam, up, refused, arrivals } = await job([person("dead", 14)]);
  refused.mail.set("dead", GONE);
  expect(await up(0)).toMatchObject({
    failures: [],
    unreached: ["dead mailboxGone"],
    warnings: [expect.stringMatching(/do not exist: dead <dead@example.com> \(550 5.1.1 No such user\)/)],
  });
  expect(arrivals().chat).toEqual([["dead gone", "dead 14 days unmailed"]]);
  expect(await up(1)).toMatchObject({ changed: false, unreached: ["dead mailboxGone"] });
  await up(7);
  expect(arrivals().chat).toEqual([["dead 7 days unmailed"]]);
  iam.users[0].email = "alive@example.com";
  expect((await up(8)).unreached).toEqual([]);
  expect(arrivals()).toEqual({ chat: [], mail: ["alive 6 days"] });
});

test("digestTo gets each piece of news once, and a refusal of it fails the run", async () => {
  const { up, mails, refused } = await job([person("amy", 7), person("nomail", 7, { email: undefined })]);
  const args = { chat: null, mail: { digestTo: "it@example.com", accountName: "Production (EU)" } };
  refused.mail.set("it", GONE);
  const { failures, printed } = await up(0, args);
  expect(failures).toEqual(["The digest to it@example.com failed (550 5.1.1 No such user)."]);
  expect(printed).toContain("- amy: 2026-12-27 00:00 (UTC)");

  refused.mail.clear();
  await up(0, args);
  expect((await up(1, args)).changed).toBe(false);
  expect(mails.slice(1)).toMatchObject([
    {
      recipients: ["it@example.com"],
      subject: "Password reminders for Production (EU)",
      text: expect.stringMatching(/7-day reminder:\n\n- amy: .*\n- nomail: .*no usable email address/),
    },
  ]);
});

test("with testTo every run sends a sample of each text there, tells nobody else, and leaves the record", async () => {
  const { iam, up, mails, arrivals, posts } = await job([person("amy", 14), person("leaves", 14)]);
  const { sent } = await up(0);
  arrivals();
  iam.users.pop();
  const compose = (_, draft) => ({ ...draft, to: "other@example.com", subject: `${draft.subject}!` });
  for (const today of [7, 7]) {
    const result = await up(today, { mail: { testTo: "me@example.com", digestTo: "it@example.com" }, compose });
    expect(result).toMatchObject({ sent, failures: [] });
    expect(result.warnings[0]).toContain("nobody else is told");
    const user = '[Test] The password of your cloud user "sample-user"';
    expect(mails.splice(0).map(({ recipients, subject }) => `${recipients} ${subject}`)).toEqual([
      ...["14 days", "7 days", "1 day"].map((left) => `me@example.com ${user} expires in ${left}!`),
      `me@example.com ${user} has expired!`,
      "me@example.com [Test] Password reminders for OTC-FAKE-ACCOUNT",
    ]);
  }
  expect(posts).toEqual([]);
  expect((await up(7)).sent).toHaveLength(1);
  expect(arrivals()).toEqual(told("amy 7 days"));
});

test("a record in a later format is refused", async () => {
  expect(await new RecordProvider().check({ formatVersion: 2 }, {})).toEqual({
    failures: [{ property: "", reason: expect.stringMatching(/format 2.*Upgrade the package/) }],
  });
});

test("with the format teams, the webhook gets the digest as a card", async () => {
  const cards = [];
  const workflow = await rawServer(async ({ request, response }) => {
    cards.push((await json(request)).attachments[0].content);
    response.writeHead(202).end();
  });
  const { up } = await job([person("amy", 7)]);
  expect((await up(0, { chat: { webhookUrl: workflow.authUrl, format: "teams" } })).failures).toEqual([]);
  expect(cards).toMatchObject([{ type: "AdaptiveCard", body: [{}, {}, {}] }]);
});
