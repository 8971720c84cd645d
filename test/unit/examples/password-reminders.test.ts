import * as pulumi from "@pulumi/pulumi";
import { readConfig } from "../../../examples/password-reminders/config";

function argumentsOf(values) {
  const get = (key) => values[key];
  return readConfig({ get, getSecret: get, require: get, requireSecret: get });
}

test("each config key becomes its argument", () => {
  const mail = { contact: "c", passwordUrl: "p", accountName: "a", digestTo: "d", testTo: "t", smtpUrl: "s" };
  const top = { asOf: "now", language: "de", timeZone: "z" };
  expect(argumentsOf({ ...mail, ...top, mailFrom: "f", webhookUrl: "w", chatFormat: "teams" })).toEqual({
    ...top,
    mail: { ...mail, from: "f" },
    chat: { webhookUrl: "w", format: "teams" },
  });
  expect(argumentsOf({ asOf: "", webhookUrl: "" })).toEqual({});
});

test("mailFrom without smtpUrl brings a warning, and testTo without it an error", () => {
  const warn = jest.spyOn(pulumi.log, "warn").mockResolvedValue();
  argumentsOf({ mailFrom: "iam@example.com", smtpUrl: "smtp://127.0.0.1" });
  argumentsOf({ mailFrom: "iam@example.com" });
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/No mail is sent.*smtpUrl/)]]);
  expect(() => argumentsOf({ testTo: "me@example.com" })).toThrow("testTo needs smtpUrl");
});

test.each([
  ["days", "7", [7]],
  ["days", "1, 14,7", [1, 14, 7]],
  ["days", "[14,7]", [14, 7]],
  ["exclude", "backup, svc-*,", ["backup", "svc-*"]],
  ["exclude", '["a,b", "*up*"]', ["a,b", "*up*"]],
  ["exclude", "", []],
])("%s reads %j", (key, text, list) => {
  expect(argumentsOf({ [key]: text })[key]).toEqual(list);
});

test.each([...["", "two weeks", "14,,1", "-1", "1.5", "[14"].map((text) => ["days", text]), ["exclude", "[a-z]*"]])(
  "%s refuses %j",
  (key, text) => {
    expect(() => argumentsOf({ [key]: text })).toThrow(new RegExp(`config key ${key}.*such as`));
  },
);
