import { MailServer } from "../../../../../provider/reminders/mail/smtp";
import { assertPasswordNeedsTls, mailbox, smtpError } from "../../../../support/office";

async function faultAt(hook, code, message) {
  const refuse = (first, _, done) => (first.resume?.(), done(smtpError(code, message)));
  const { url } = await mailbox({ [hook]: refuse });
  return new MailServer(url, "iam@example.com").send({ to: "amy@example.com", subject: "Hello", text: "" });
}

// Only `gone` ends the tries for a stage. `gone` and `refused` let the run succeed.
test.each([
  [550, "5.1.1 No such user", "gone", "recipient"],
  [550, "5.1.1 User unknown in relay recipient table", "gone", "recipient"],
  [550, "sorry, no mailbox here by that name (#5.1.1)", "gone", "recipient"],
  [550, "No such user", "refused", "recipient"],
  [550, "Requested action not taken. Try again later.", "refused", "recipient"],
  [550, "Sendelimit erreicht", "refused", "recipient"],
  [550, "5.4.1 Recipient address rejected: Access denied", "refused", "recipient"],
  [550, "sender@example.com is unknown at relay.example.com [5.7.1.9]", "refused", "recipient"],
  [550, "5.2.1 Mailbox disabled", "refused", "recipient"],
  [550, "5.5.0 Requested action not taken: mailbox unavailable", "refused", "recipient"],
  [553, "5.3.0 No such user here", "refused", "recipient"],
  [501, "5.1.3 Bad recipient address syntax", "refused", "recipient"],
  [554, "Delivery error", "refused", "recipient"],
  [450, "4.2.0 Greylisted", "passing", "recipient"],
  [421, "4.4.2 Message submission rate exceeded", "passing", "everyone"],
  [452, "4.2.2 Over quota", "failed", "recipient"],
  [552, "Exceeded storage allocation", "failed", "recipient"],
  [550, "5.2.2 Try later", "failed", "recipient"],
  [550, "Mailbox is full", "failed", "recipient"],
  [553, "sorry (#5.7.1)", "failed", "recipient"],
  [550, "relay not permitted", "failed", "domain"],
  [553, "sorry, that domain isn't in my list of allowed rcpthosts (#5.7.1)", "failed", "domain"],
  [530, "Authentication required", "failed", "everyone"],
  [554, "5.7.1 Client host rejected", "failed", "everyone"],
  [550, "5.1.8 Address rejected", "failed", "everyone"],
  [504, "5.5.2 Helo command rejected", "failed", "everyone"],
  [550, "SMTP AUTH is required for message submission", "failed", "everyone"],
  [550, "Sender verify failed", "failed", "everyone"],
  [550, "5.1.1 iam@example.com: Sender address rejected: User unknown", "failed", "everyone"],
  [503, "Bad sequence of commands", "failed", "everyone"],
  [550, "5.3.5 System incorrectly configured", "failed", "everyone"],
  [554, "Service unavailable; blocked using rbl.example.org", "failed", "everyone"],
])("%d %s for the recipient is %s, and hits the %s", async (code, message, kind, hits) => {
  expect(await faultAt("onRcptTo", code, message)).toMatchObject({ kind, hits, reply: `${code} ${message}` });
});

test.each([
  ["onMailFrom", 550, "5.1.1 No such user", "failed", "everyone"],
  ["onData", 554, "5.2.252 SendAsDenied", "failed", "everyone"],
  ["onData", 554, "Message refused", "failed", "recipient"],
  ["onData", 451, "4.3.0 Try again", "passing", "recipient"],
])("at %s, %d %s is %s, and hits the %s", async (hook, code, message, kind, hits) => {
  expect(await faultAt(hook, code, message)).toMatchObject({ kind, hits });
});

test("a server's reply keeps its angle brackets, but sets no colour in Pulumi's output", async () => {
  const { reply } = await faultAt("onRcptTo", 550, "<amy@example.com> <{%fg 1%}>");
  expect(reply).toBe("550 <amy@example.com>  {%fg 1%}>");
});

test("a password is sent only over TLS, unless the URL says otherwise", () => assertPasswordNeedsTls(MailServer));
