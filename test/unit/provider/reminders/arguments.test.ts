import { allNamesBut, parseReminderArguments } from "../../../../provider/reminders/arguments";

const mail = (rest) => ({ mail: { smtpUrl: "smtp://127.0.0.1", from: "iam@example.com", ...rest } });

test.each([
  [{ language: "fr" }, /language: unknown value "fr"/],
  [{ timeZone: "Berlin" }, /timeZone: "Berlin" is no IANA time zone, such as "Europe\/Berlin"/],
  [{ days: [] }, /days: is empty/],
  [{ days: [1.5] }, /days.0: expected whole days/],
  [{ days: "14,7" }, /days: expected array/],
  [{ exclude: ["^svc-"] }, /exclude.0: .*regular expression; give names/],
  [{ exclude: ["/svc/"] }, /exclude.0: .*regular expression; give names/],
  [{ asOf: "01/02/2027" }, /asOf: .*not a time/],
  [{ timezone: "UTC" }, /did you mean "timeZone"/],
  [{ compose: "Hello" }, /compose: expected a function/],
  [mail({ from: "the service desk" }), /mail.from: "the service desk" is not one address/],
  [mail({ from: "a@example.com, b@example.com" }), /mail.from: .* is not one address/],
  [mail({ from: "a@example.com\r\nBcc: b" }), /mail.from: .* is not one address/],
  [mail({ digestTo: "a@example.com,b@example.com" }), /mail.digestTo: .* is not one plain address/],
  [mail({ testTo: "" }), /mail.testTo: "" is not one plain address/],
  [mail({ passwordUrl: "javascript:alert(1)" }), /mail.passwordUrl: is no URL/],
  [{ chat: { webhookUrl: "https://chat.example.com", format: "slack" } }, /chat.format: unknown value/],
])("%j is refused", (args, message) => {
  expect(() => parseReminderArguments(args)).toThrow(message);
});

test.each([
  ...["iam:hunter2@host", "http://iam:hunter2@host", "smtp://iam:hunter/2@host"].map((smtpUrl) => mail({ smtpUrl })),
  ...["/", "#", "?"].map((sign) => mail({ smtpUrl: `smtp://iam:25${sign}hunter2@host` })),
  ...["chat/hunter2", "ftp://chat/hunter2", "https://iam:hunter2@chat"].map((webhookUrl) => ({ chat: { webhookUrl } })),
])("the secret URL in %j is refused, and not quoted", (args) => {
  expect(() => parseReminderArguments(args)).toThrow(/^(?!.*hunter).*(smtpUrl|webhookUrl): is no URL/s);
});

test.each(["IAM <iam@example.com>", '"Müller, IT" <it@example.com>', "root@localhost"])("%s is a sender", (from) => {
  expect(parseReminderArguments(mail({ from })).mail.from).toBe(from);
});

test("a URL that was pasted with its line break is read without it", () => {
  const { chat } = parseReminderArguments({ chat: { webhookUrl: " https://chat.example.com/a?b=c\n" } });
  expect(chat.webhookUrl).toBe("https://chat.example.com/a?b=c");
});

test.each([
  [
    ["backup", "svc-*"],
    ["backup-2", "my-svc-a", "a.b", "a,b", "axb"],
  ],
  [
    ["*-a", "a.b"],
    ["backup", "backup-2", "a,b", "axb"],
  ],
  [
    ["a,b", "*up*"],
    ["svc-a", "my-svc-a", "a.b", "axb"],
  ],
])("to exclude %j leaves %j", (patterns, left) => {
  const names = ["backup", "backup-2", "svc-a", "my-svc-a", "a.b", "a,b", "axb"];
  expect(names.filter((name) => new RegExp(allNamesBut(patterns)).test(name))).toEqual(left);
});
