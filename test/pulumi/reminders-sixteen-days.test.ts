// The main job as a user runs it: the reminder example, copied out of the installed package.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { day, GONE, office, person, told, upOn } from "../support/office";
import { copyOfExample } from "../support/package";
import { remindersIn } from "../support/reminders";
import { Stack } from "../support/stack";

const CALENDAR = {
  1: {
    chat: [["late 7 days", "changes 14 days", "last-minute 14 days", "amy 14 days", "dead 14 days"]],
    mail: ["amy 14 days", "changes 9 days", "dead 14 days", "last-minute 11 days", "late 2 days"],
  },
  2: { chat: [["late 1 day", "nomail 14 days"]], mail: ["late 1 day"] },
  3: told("changes 7 days"),
  4: told("late expired"),
  5: told("last-minute 7 days"),
  6: told(),
  7: told(),
  8: { chat: [["dead gone", "amelia 7 days", "dead 7 days unmailed"]], mail: ["amy 7 days"] },
  9: { chat: [["nomail 7 days"]], mail: [] },
  10: told(),
  11: told("last-minute 1 day"),
  12: told(),
  13: told("last-minute expired"),
  14: { chat: [["amelia 1 day", "dead 1 day unmailed"]], mail: ["amy 1 day"] },
  15: { chat: [["nomail 1 day"]], mail: [] },
  16: { chat: [["amelia expired", "dead expired unmailed"]], mail: ["amy expired"] },
};

async function company(stack, ...others) {
  const users = [
    person("amy", 15.5, { id: "9c40356f574e7f762d2ffed612e5d167" }),
    person("changes", 10.5),
    person("dead", 15.5),
    person("late", 3.5),
    person("last-minute", 12 + 5 / 1440),
    person("nomail", 16.5, { email: undefined }),
    person("svc-backup", 8.5),
    person("disabled", 8.5, { enabled: false }),
    person("dormant", -400),
    person("never", 0, { passwordExpiresAt: null }),
    ...others,
  ];
  const config = ["exclude=svc-*", "passwordUrl=https://cloud.example.com", "contact=the service desk"];
  const around = await office(stack, users, ...config);
  const events = {
    4: () => (around.iam.users[0].name = "amelia"),
    5: () => (around.iam.users[1].passwordExpiresAt = day(95)),
    6: () => around.refused.mail.set("dead", GONE),
  };
  return { ...around, events };
}

async function assertCalendarFrom(firstDay, stack, { events, mails, arrivals }) {
  for (let today = firstDay; today <= 16; today++) {
    events[today]?.();
    await stack.pulumi(upOn(today));
    for (const { text } of mails) {
      expect(text).toMatch(/Account: OTC-FAKE-ACCOUNT[^]*at https:\/\/cloud\.example\.com\n[^]*ask the service desk/);
    }
    expect({ today, ...arrivals() }).toEqual({ today, ...CALENDAR[today] });
  }
  expect(await remindersIn(stack, "mail")).toEqual([
    "amelia 2027-01-04T12:00:00Z 0",
    // The last that was taken. 1.2.0 kept no word of it.
    ...(firstDay === 1 ? ["dead 2027-01-04T12:00:00Z 14"] : []),
    "last-minute 2027-01-01T00:05:00Z 0",
    "late 2026-12-23T12:00:00Z 0",
  ]);
  await stack.pulumi("preview --refresh --expect-no-changes");
}

test("over 16 days with a rename and a dead mailbox, each person gets each stage once and no run fails", async () => {
  const stack = await Stack.in(await copyOfExample("password-reminders"));
  await assertCalendarFrom(1, stack, await company(stack));
});

test("a stack that 1.2.0 ran until day 8 sends only what that release had missed, and goes on the same", async () => {
  const stack = await Stack.in(await copyOfExample("password-reminders"));
  await stack.open(readFileSync(join(__dirname, "../fixtures/reminders-1.2.0.json"), "utf8"));
  // It failed to mail "full" and to post about "unposted", and took a sending limit for the end of "limited".
  const around = await company(stack, ...["full", "limited", "unposted"].map((name) => person(name, 12.5)));
  for (const event of Object.values(around.events)) event();

  await stack.pulumi(`${upOn(8)} --target **UserList::expiring`);
  const output = await stack.pulumi(upOn(8).replace(" --skip-preview", ""));
  expect(output).toMatch(
    /To mail \(7-day reminder\): full, limited, dead\s+For the digest \(7-day reminder\): unposted\n[^]*Updating/,
  );
  expect(around.arrivals()).toEqual({ chat: [["unposted 7 days"]], mail: ["full 4 days", "limited 4 days"] });

  around.iam.users.splice(-3);
  await assertCalendarFrom(9, stack, around);
});
