import { postToChat, sendMail } from "../../examples/password-reminders/channels";
import { chatMessage, mailMessage } from "../../examples/password-reminders/messages";
import { parseStages, whoIsDue } from "../../examples/password-reminders/stages";
import { startMailbox } from "../../scripts/tools/mailbox";
import { inDays } from "../support/helpers";
import { afterTest, rawServer } from "../support/resources";

const EXPIRY = "2027-01-31T06:00:00Z";
const FROM = "IAM <iam@example.com>";
const due = (user) => ({ user: { id: "1", name: "amy", ...user }, expiresAt: EXPIRY, daysLeft: 6.5, stage: 7 });
const mailToAmy = () => mailMessage(due({ email: "amy@example.com" }), FROM);

async function mailbox(options?) {
  const started = await startMailbox(options);
  afterTest(() => started.close());
  return started;
}

describe("stages", () => {
  test.each([
    ["7", [0, 7]],
    ["1, 14,7", [0, 1, 14, 7]],
    ["[14,7]", [0, 14, 7]],
  ])("%s is read", (text, stages) => {
    expect(parseStages(text)).toEqual(stages);
  });

  test.each(["", "two weeks", "14,,1", "-1", "1.5"])("%j is refused", (text) => {
    expect(() => parseStages(text)).toThrow(/config key days.*14,7,1/);
  });

  test.each([
    [14.01, undefined],
    [14, 14],
    [7.01, 14],
    [7, 7],
    [0.01, 1],
    [0, 0],
    [-30, 0],
    [-30.01, undefined],
  ])("with %d days left the stage is %s", (daysLeft, stage) => {
    const now = inDays(-daysLeft, Date.parse(EXPIRY));
    expect(whoIsDue([{ passwordExpiresAt: EXPIRY }], parseStages("7,14,1"), now)[0]?.stage).toBe(stage);
  });
});

describe("mail", () => {
  test("a name adds no header and no recipient, and keeps its letters", async () => {
    const { url, mails } = await mailbox();
    const name = "Zoë\r\nBcc: <x@example.org> =?utf-8?b?Cg==?=";
    await sendMail(mailMessage(due({ name, email: " o'neil+iam@example.com " }), FROM), url);
    expect(mails).toMatchObject([
      {
        recipients: ["o'neil+iam@example.com"],
        from: { name: "IAM", address: "iam@example.com" },
        subject: 'The password of your cloud user "Zoë??Bcc? ?x@example.org? ??utf-8?b?Cg????" expires within 7 days',
        text: expect.stringContaining("(2027-01-31 06:00 UTC)"),
      },
    ]);
    expect(mails[0].bcc).toBeUndefined();
  });

  test.each([
    undefined,
    "",
    "amy",
    "amy@example.com, x@example.org",
    "amy@example.com\r\nBcc: x@example.org",
    '"amy@example.com" <x@example.org>',
    "x%example.org@example.com",
  ])("the address %j gets none, and the chat says so", (email) => {
    expect(mailMessage(due({ email }), FROM)).toBeUndefined();
    expect(chatMessage(due({ email }), true).text).toMatch(/`amy`.*no usable email address/);
    expect(chatMessage(due({ email }), false).text).not.toContain("address");
  });

  test("a password is sent only over TLS, unless the URL says otherwise, and no error quotes it", async () => {
    const logins = [];
    const { url, mails } = await mailbox({
      onAuth: ({ username, password }, _, done) => (logins.push([username, password]), done(null, { user: username })),
    });
    const withPassword = url.replace("//", "//iam:hunter%402@");
    for (const bad of [withPassword, "smtp://iam:hunter/2@127.0.0.1", "iam:hunter2@127.0.0.1"]) {
      await expect(sendMail(mailToAmy(), bad)).rejects.toThrow(/^(?!.*hunter).*smtpUrl/);
    }
    expect(logins).toEqual([]);
    await sendMail(mailToAmy(), `${withPassword}?requireTLS=false`);
    expect([logins, mails.length]).toEqual([[["iam", "hunter@2"]], 1]);
  });
});

describe("the chat", () => {
  test.each([
    ["<!channel> @all", "??channel? ?all"],
    ["` [pay](https://example.org) `", "? ?pay??https???example.org? ?"],
    ["a\n\u001b[2J\u202e", "a???2J?"],
    ["józef_k@example.com", "józef_k@example.com"],
  ])("shows the name %j as %j", (name, shown) => {
    expect(chatMessage(due({ name }), false).text).toBe(
      `The password of \`${shown}\` expires within 7 days (2027-01-31 06:00 UTC). Please change it.`,
    );
  });

  test("is asked again when it says to slow down", async () => {
    const chat = await rawServer(({ response, count }) => {
      if (count === 1) response.writeHead(429, { "retry-after": "0.01" });
      return {};
    });
    await postToChat({ text: "hello" }, chat.authUrl);
    expect(chat.requests).toHaveLength(2);
  });

  test("has not received a post that it redirects", async () => {
    const chat = await rawServer(({ response }) => (response.writeHead(302, { location: "/sign-in" }), {}));
    await expect(postToChat({ text: "hello" }, chat.authUrl)).rejects.toThrow("The webhook answered 302");
  });
});
