import { text } from "node:stream/consumers";
import * as pulumi from "@pulumi/pulumi";
import fc from "fast-check";
import { accountsOf, consoleOf } from "../../../examples/password-reminders/account";
import { postsOf, postToChat } from "../../../examples/password-reminders/chat";
import { allNamesBut, parseStages, parseTime, readSettings } from "../../../examples/password-reminders/config";
import { mailFor, refusalNote, stageNote, withRefusals } from "../../../examples/password-reminders/messages";
import { sendMail } from "../../../examples/password-reminders/smtp";
import { whoIsDue } from "../../../examples/password-reminders/stages";
import { parseInstant } from "../../../provider/iam/time";
import { inDays } from "../../support/helpers";
import { assertPasswordNeedsTls, mailbox, smtpError } from "../../support/office";
import { fakeIam, rawServer } from "../../support/resources";

const EXPIRY = "2027-01-31T06:00:00Z";
const SETTINGS = { from: "IAM <iam@example.com>", contact: "the service desk" };
const due = (user, rest = {}) => ({
  user: { id: "1", name: "amy", ...user },
  expiresAt: EXPIRY,
  daysLeft: 7.5,
  stage: 7,
  ...rest,
});
const mailToAmy = (rest?, account?) => mailFor(due({ email: "amy@example.com" }, rest), SETTINGS, account);

async function warningsOf(action) {
  const warn = jest.spyOn(pulumi.log, "warn").mockClear().mockResolvedValue();
  await action();
  return warn.mock.calls.map(([message]) => message);
}

describe("config", () => {
  const warningsWith = (values) => {
    const get = (key) => values[key];
    return warningsOf(() => readSettings({ get, getSecret: get, require: get }));
  };

  test("mailFrom without smtpUrl brings a warning", async () => {
    const mailFrom = "iam@example.com";
    expect(await warningsWith({ mailFrom })).toEqual([expect.stringMatching(/No mail is sent.*smtpUrl/)]);
    expect(await warningsWith({ mailFrom, smtpUrl: "smtp://127.0.0.1" })).toEqual([]);
  });

  test("asOf brings a warning of what an update costs", async () => {
    expect(await warningsWith({ asOf: EXPIRY })).toEqual([expect.stringMatching(/really sends.*misses the true ones/)]);
    expect(await warningsWith({})).toEqual([]);
  });

  test.each([
    ["7", [0, 7]],
    ["1, 14,7", [0, 1, 14, 7]],
    ["[14,7]", [0, 14, 7]],
  ])("the days %s are read", (text, stages) => {
    expect(parseStages(text)).toEqual(stages);
  });

  test.each(["", "two weeks", "14,,1", "-1", "1.5", "[]", "[14"])("the days %j are refused", (text) => {
    expect(() => parseStages(text)).toThrow(/config key days.*14,7,1/);
  });

  test.each([
    ["backup, svc-*,", ["backup-2", "my-svc-a", "a.b", "a,b", "axb"]],
    ["*-a,a.b", ["backup", "backup-2", "a,b", "axb"]],
    ['["a,b", "*up*"]', ["svc-a", "my-svc-a", "a.b", "axb"]],
  ])("to exclude %s leaves %j", (text, left) => {
    const names = ["backup", "backup-2", "svc-a", "my-svc-a", "a.b", "a,b", "axb"];
    expect(names.filter((name) => new RegExp(allNamesBut(text)).test(name))).toEqual(left);
  });

  test.each(["^svc-", "/svc/", "[a-z]*"])("exclude refuses the regular expression %s", (text) => {
    expect(() => allNamesBut(text)).toThrow(/config key exclude.*backup-job,svc-\*/);
  });

  test("asOf is the same instant as in the package, however it is spelled", () => {
    const times = ["T06:30", " 06:30", "T06:30:15", "T06:30:15.250", " 06:30:15.250000"].flatMap((time) =>
      ["", "Z", "+01", "-0330", "+05:45"].map((zone) => time + zone),
    );
    const spellings = ["", ...times].map((time) => `2027-01-02${time}`);
    expect(spellings.map((text) => parseTime(text).getTime())).toEqual(spellings.map(parseInstant));
  });
});

describe("stages", () => {
  const stageWith = (daysLeft, days = "7,14,1") =>
    whoIsDue([{ passwordExpiresAt: EXPIRY }], parseStages(days), inDays(-daysLeft, Date.parse(EXPIRY)))[0]?.stage;

  test.each([
    [15, undefined],
    [14.99, 14],
    [8, 14],
    [7.99, 7],
    [2, 7],
    [1.99, 1],
    [0.01, 1],
    [0, 0],
    [-30, 0],
    [-30.01, undefined],
  ])("with %d days left the stage is %s", (daysLeft, stage) => {
    expect(stageWith(daysLeft)).toBe(stage);
  });

  test("a daily run at any time of day reaches every stage, with at least its days of notice", () => {
    const days = fc.uniqueArray(fc.integer({ min: 1, max: 20 }), { minLength: 1 });
    fc.assert(
      fc.property(days, fc.integer({ min: 0, max: 1439 }), (stages, minute) => {
        const runs = Array.from({ length: 25 }, (_, run) => 24 - run + minute / 1440);
        for (const stage of stages) {
          expect(runs.find((daysLeft) => stageWith(daysLeft, stages.join()) === stage)).toBeGreaterThanOrEqual(stage);
        }
      }),
    );
  });
});

describe("mail", () => {
  test("names the account, the place and whom to ask, and after the expiry what still works", () => {
    const account = { name: "OTC-1", passwordUrl: "https://console.example.com" };
    const facts = /Account: OTC-1\nUser: amy\n[^]*at https:\/\/console.example.com\n[^]*ask the service desk/;
    expect(mailToAmy({}, account).text).toMatch(facts);
    const { text } = mailToAmy({ daysLeft: -1, stage: 0 }, account);
    expect(text).toMatch(facts);
    expect(text).toMatch(/has expired[^]*no longer sign in[^]*Programs.*still work[^]*set a new password/);
    expect(text).not.toMatch(/access key|application credential/);
    expect(mailToAmy().text).toMatch(/days\.\n\nUser: amy[^]*in the console where you usually sign in/);
  });

  test("takes the account from the server, unless the config names it", async () => {
    const { env, credentials } = await fakeIam();
    Object.assign(process.env, env);
    jest.spyOn(pulumi.log, "warn").mockResolvedValue();
    const users = [{ name: "dba", domainId: credentials.domainId }];
    expect([...(await accountsOf(users, SETTINGS))]).toEqual([[credentials.domainId, { name: "OTC-FAKE-ACCOUNT" }]]);
    const given = await accountsOf(users, { accountName: "Production", passwordUrl: "https://example.com" });
    expect([...given.values()]).toEqual([{ name: "Production", passwordUrl: "https://example.com" }]);
  });

  test("brings one warning if it would name no place to change the password", async () => {
    const { env, credentials } = await fakeIam();
    Object.assign(process.env, env);
    const users = ["dba", "dev-backend"].map((name) => ({ name, domainId: credentials.domainId }));
    expect(await warningsOf(() => accountsOf(users, SETTINGS))).toEqual([expect.stringContaining("passwordUrl")]);
    expect(await warningsOf(() => accountsOf(users, { passwordUrl: "https://example.com" }))).toEqual([]);
    expect(await warningsOf(() => accountsOf([], SETTINGS))).toEqual([]);
  });

  test.each([
    ["https://iam.eu-nl.otc.t-systems.com:443/v3", "https://console.otc.t-systems.com"],
    ["https://iam-pub.eu-ch2.sc.otc.t-systems.com", "https://console.sc.otc.t-systems.com"],
    ["https://keystone.example.com:5000", undefined],
  ])("the console of %s is %s", (endpoint, url) => {
    expect(consoleOf(endpoint)).toBe(url);
  });

  test("a name adds no header and no recipient, and keeps its letters", async () => {
    const { url, mails } = await mailbox();
    const name = "Zoë\r\nBcc: <x@example.org> =?utf-8?b?Cg==?=";
    await sendMail(mailFor(due({ name, email: " o'neil+iam@example.com " }), SETTINGS), url);
    expect(mails).toMatchObject([
      {
        recipients: ["o'neil+iam@example.com"],
        from: { name: "IAM", address: "iam@example.com" },
        subject: 'The password of your cloud user "Zoë??Bcc? ?x@example.org? ??utf-8?b?Cg????" expires in 7 days',
        text: expect.stringContaining("Expiry: 2027-01-31 06:00 UTC"),
      },
    ]);
    expect(mails[0].bcc).toBeUndefined();
  });

  test.each(["r&d@example.com", "a#$*/=?^`{|}~z@example.com"])("the address %s gets its mail", async (email) => {
    const { url, mails } = await mailbox();
    const mail = mailFor(due({ email }), SETTINGS);
    await sendMail(mail, url);
    expect(mails).toMatchObject([{ recipients: [email] }]);
    expect(refusalNote(due({ email }), mail).line).toMatch(/^`amy` at `[^`]+`$/);
  });

  test.each([
    undefined,
    "",
    "amy",
    "amy@example.com, x@example.org",
    "amy@example.com\r\nBcc: x@example.org",
    '"amy@example.com" <x@example.org>',
    "x%example.org@example.com",
    "example.org!x@example.com",
  ])("the address %j gets none, and the chat says so", (email) => {
    expect(mailFor(due({ email }), SETTINGS)).toBeUndefined();
    expect(stageNote(due({ email }), true).line).toMatch(/`amy`.*no usable email address/);
    expect(stageNote(due({ email }), false).line).not.toContain("address");
  });

  test.each([
    ["onRcptTo", 550, "No such user", "refused"],
    ["onRcptTo", 550, "5.1.1 User unknown in relay recipient table", "refused"],
    ["onRcptTo", 550, "5.4.1 Recipient address rejected: Access denied", "refused"],
    ["onRcptTo", 450, "4.2.0 Greylisted", "failed"],
    ["onRcptTo", 530, "Authentication required", "failed"],
    ["onRcptTo", 554, "5.7.1 Client host rejected", "failed"],
    ["onRcptTo", 550, "5.1.8 Sender address rejected", "failed"],
    ["onRcptTo", 550, "relay not permitted", "failed"],
    ["onRcptTo", 504, "5.5.2 Helo command rejected", "failed"],
    ["onRcptTo", 550, "SMTP AUTH is required for message submission", "failed"],
    ["onRcptTo", 550, "Sender verify failed", "failed"],
    ["onRcptTo", 550, "5.1.0 iam@example.com: Sender address rejected: User unknown", "failed"],
    ["onRcptTo", 553, "sorry, that domain isn't in my list of allowed rcpthosts (#5.7.1)", "failed"],
    ["onRcptTo", 553, "sorry (#5.7.1)", "failed"],
    ["onRcptTo", 503, "Bad sequence of commands", "failed"],
    ["onRcptTo", 550, "5.3.5 System incorrectly configured", "failed"],
    ["onRcptTo", 554, "Service unavailable; blocked using rbl.example.org", "failed"],
    ["onRcptTo", 552, "Exceeded storage allocation", "failed"],
    ["onRcptTo", 550, "5.2.2 Try later", "failed"],
    ["onRcptTo", 550, "Mailbox is full", "failed"],
    ["onRcptTo", 550, "5.1.1 No such user", "refused"],
    ["onRcptTo", 550, "sender@example.com is unknown at relay.example.com [5.7.1.9]", "refused"],
    ["onRcptTo", 550, "5.2.1 Mailbox disabled", "refused"],
    ["onRcptTo", 550, "5.5.0 Requested action not taken: mailbox unavailable", "refused"],
    ["onRcptTo", 553, "5.3.0 No such user here", "refused"],
    ["onRcptTo", 501, "5.1.3 Bad recipient address syntax", "refused"],
    ["onRcptTo", 554, "Delivery error", "refused"],
    ["onMailFrom", 550, "No such user", "failed"],
  ])("at %s, %d %s counts as %s", async (hook, code, message, status) => {
    const { url } = await mailbox({ [hook]: (_, __, done) => done(smtpError(code, message)) });
    expect(await sendMail(mailToAmy(), url)).toEqual({ status, reason: expect.stringContaining(message) });
  });

  test("a server's reply keeps its angle brackets, but sets no colour in Pulumi's output", async () => {
    const { url } = await mailbox({ onRcptTo: (_, __, done) => done(smtpError(550, "<amy@example.com> <{%fg 1%}>")) });
    expect((await sendMail(mailToAmy(), url)).reason).toContain("550 <amy@example.com>  {%fg 1%}>");
  });

  test("a password is sent only over TLS, unless the URL says otherwise, and no error quotes it", () =>
    assertPasswordNeedsTls((url) => sendMail(mailToAmy(), url)));
});

describe("the chat", () => {
  test.each([
    ["<!channel> @all", "??channel? ?all"],
    ["` [pay](https://example.org) `", "? ?pay??https???example.org? ?"],
    ["a\n\u001b[2J\u202e", "a???2J?"],
    ["józef_k@example.com", "józef_k@example.com"],
  ])("shows the name %j as %j", (name, shown) => {
    expect(stageNote(due({ name }), false).line).toBe(`\`${shown}\` (2027-01-31 06:00 UTC)`);
  });

  test("gets one post with the most urgent stage first, and none without news", () => {
    const notes = Object.entries({ amy: 7, bea: 0, cleo: 7 }).map(([name, stage]) =>
      stageNote(due({ name }, { stage })),
    );
    expect(postsOf(notes).map(({ text }) => text.replaceAll(" (2027-01-31 06:00 UTC)", ""))).toEqual([
      "These passwords have expired:\n\n- `bea`\n\nThese passwords expire in less than 8 days:\n\n- `amy`\n- `cleo`",
    ]);
    expect(postsOf([])).toEqual([]);
  });

  test("gets headings that are true, with the earliest expiry first under each", () => {
    const now = Date.parse(EXPIRY);
    const users = Object.entries({ amy: 1.9, bea: 7.9, cleo: 0.5, dan: 2 }).map(([name, days]) => ({
      name,
      passwordExpiresAt: new Date(inDays(days, now)).toISOString(),
    }));
    const [{ text }] = postsOf(whoIsDue(users, [0, 1, 7], new Date(now)).map((one) => stageNote(one, false)));
    expect(text.match(/less than \d+ days|(?<=- `)\w+/g).join()).toBe(
      "less than 2 days,cleo,amy,less than 8 days,dan,bea",
    );
  });

  test("hears in the line of a stage that the mail was refused, and gets no new note for that", () => {
    const [stage, refusal] = [stageNote(due({}), false), refusalNote(due({}), mailToAmy())];
    const line = "`amy` (2027-01-31 06:00 UTC), got no mail, so please pass it on";
    expect(withRefusals([stage], [refusal])).toEqual([{ ...stage, line }, refusal]);
    expect(withRefusals([stage], [])).toEqual([stage]);
  });

  test("gets a long digest in posts that fit, with everyone once and under the right heading", () => {
    const people = fc.array(fc.tuple(fc.nat(250), fc.constantFrom(0, 1, 7)), { maxLength: 200, size: "max" });
    fc.assert(
      fc.property(people, (all) => {
        const notes = all.map(([length, stage], id) =>
          stageNote(due({ id, name: id + "x".repeat(length) }, { stage })),
        );
        const posts = postsOf(notes);
        expect(posts.filter(({ text }) => text.length > 4000)).toEqual([]);
        expect(posts.slice(0, -1).filter(({ text }) => text.length < 3600)).toEqual([]);
        const shown = posts.flatMap(({ text, keys }) =>
          [...text.matchAll(/^- (.*)/gm)].map(({ 1: line, index }, position) => {
            const heading = text
              .slice(0, index)
              .match(/^These.*/gm)
              .at(-1);
            return `${keys[position]} ${heading} ${line}`;
          }),
        );
        expect(shown.sort()).toEqual(notes.map(({ key, heading, line }) => `${key} ${heading} ${line}`).sort());
      }),
      { numRuns: 30 },
    );
  });

  const teams = (status) =>
    `Webhook message delivery failed with error: Microsoft Teams endpoint returned HTTP error ${status} with ContextId 1`;
  const chatThatAnswers = (answer) =>
    rawServer(({ response, count }) => {
      const [status, body] = answer(count);
      response.writeHead(status, { "retry-after": "0.01", location: "/sign-in" }).end(body);
    });

  test.each([
    [429, ""],
    [200, teams(429)],
  ])("is asked again when it answers %d %s", async (...throttled) => {
    const chat = await chatThatAnswers((count) => (count === 1 ? throttled : [200, "1"]));
    await postToChat("hello", chat.authUrl);
    expect(chat.requests).toHaveLength(2);
  });

  test.each([
    [302, "", 302],
    [200, teams(429), 429],
    [200, teams(413), 413],
  ])("has not received a post that it keeps answering with %d %s", async (status, body, reported) => {
    const chat = await chatThatAnswers(() => [status, body]);
    await expect(postToChat("hello", chat.authUrl)).rejects.toThrow(`The webhook answered ${reported}`);
  });

  test("has received a post that it echoes, whatever the text says", async () => {
    const chat = await rawServer(async ({ request }) => JSON.parse(await text(request)));
    await postToChat(teams(429), chat.authUrl);
    expect(chat.requests).toHaveLength(1);
  });
});
