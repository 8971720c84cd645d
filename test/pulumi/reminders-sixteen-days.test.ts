// The main job as a new user runs it: the reminder example, copied out of the installed package.
import { day, office, person, told, upOn } from "../support/office";
import { copyOfExample } from "../support/package";
import { remindersIn } from "../support/reminders";
import { Stack } from "../support/stack";

test("over 16 days with a rename and a dead mailbox, each person gets each stage once and no run fails", async () => {
  const stack = await Stack.in(await copyOfExample("password-reminders"));
  const { iam, refused, mails, arrivals } = await office(stack, [
    person("amy", 15.5),
    person("changes", 10.5),
    person("dead", 15.5),
    person("late", 3.5),
    person("last-minute", 12 + 5 / 1440),
    person("nomail", 16.5, { email: undefined }),
    person("svc-backup", 8.5),
    person("disabled", 8.5, { enabled: false }),
    person("dormant", -400),
    person("never", 0, { passwordExpiresAt: null }),
  ]);
  await stack.pulumi(
    "config set-all --plaintext exclude=svc-* --plaintext passwordUrl=https://cloud.example.com --plaintext",
    "contact=the service desk",
  );
  const events = {
    4: () => (iam.users[0].name = "amelia"),
    5: () => (iam.users[1].passwordExpiresAt = day(95)),
    6: () => refused.mail.set("dead", 550),
  };

  const calendar = {};
  const texts = [];
  for (let today = 1; today <= 16; today++) {
    events[today]?.();
    await stack.pulumi(upOn(today));
    texts.push(...mails.map(({ text }) => text));
    calendar[today] = arrivals();
  }

  expect(calendar).toEqual({
    ...Object.fromEntries([6, 7, 10, 12].map((quiet) => [quiet, told()])),
    1: {
      chat: [["late 7 days", "changes 14 days", "last-minute 14 days", "amy 14 days", "dead 14 days"]],
      mail: ["amy 14 days", "changes 9 days", "dead 14 days", "last-minute 11 days", "late 2 days"],
    },
    2: { chat: [["late 1 day", "nomail 14 days"]], mail: ["late 1 day"] },
    3: told("changes 7 days"),
    4: told("late expired"),
    5: told("last-minute 7 days"),
    8: { chat: [["dead refused", "amelia 7 days", "dead 7 days unmailed"]], mail: ["amy 7 days"] },
    9: { chat: [["nomail 7 days"]], mail: [] },
    11: told("last-minute 1 day"),
    13: told("last-minute expired"),
    14: { chat: [["amelia 1 day", "dead 1 day unmailed"]], mail: ["amy 1 day"] },
    15: { chat: [["nomail 1 day"]], mail: [] },
    16: { chat: [["amelia expired", "dead expired unmailed"]], mail: ["amy expired"] },
  });
  for (const text of texts) {
    expect(text).toMatch(/Account: OTC-FAKE-ACCOUNT[^]*at https:\/\/cloud\.example\.com\n[^]*ask the service desk/);
  }
  expect(await remindersIn(stack, "mail")).toEqual([
    "amelia 2027-01-04T12:00:00Z 0",
    "last-minute 2027-01-01T00:05:00Z 0",
    "late 2026-12-23T12:00:00Z 0",
  ]);
  await stack.pulumi("preview --refresh --expect-no-changes");
});
