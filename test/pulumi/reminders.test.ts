import { readFileSync } from "node:fs";
import { join } from "node:path";
import { day, mailbox, office, person, smtpError, told, upOn } from "../support/office";
import { remindersIn } from "../support/reminders";
import { Stack } from "../support/stack";

async function rootStack(users, release = undefined) {
  const stack = await Stack.example(".");
  if (release) await stack.open(readFileSync(join(__dirname, `../fixtures/reminders-${release}.json`), "utf8"));
  return { stack, ...(await office(stack, users)) };
}

test("missed days send only the latest stage, new stages repeat none, and a new expiry starts afresh", async () => {
  const { iam, stack, arrivals } = await rootStack([person("amy", 14)]);
  await stack.pulumi(upOn(0));
  expect(arrivals()).toEqual(told("amy 14 days"));
  await stack.pulumi(upOn(13));
  expect(arrivals()).toEqual(told("amy 1 day"));
  await stack.pulumi(`${upOn(13)} --config days=21,3`);
  expect(arrivals()).toEqual(told());
  iam.users[0].passwordExpiresAt = day(34);
  await stack.pulumi(upOn(13));
  expect(arrivals()).toEqual(told("amy 21 days"));
});

test("a failed send fails the update, holds up no other, and is the only one that is tried again", async () => {
  // So many long names that the digest needs a second post.
  const crowd = Array.from({ length: 16 }, (_, index) => `d${index + 10}`.padEnd(200, "x"));
  const { stack, refused, arrivals } = await rootStack([
    ...["amy", "bea"].map((name) => person(name, 7)),
    ...crowd.map((name) => person(name, 7, { email: undefined })),
    person("zoe", 14),
  ]);
  refused.mail.set("amy", 452);
  refused.chat.add("zoe");
  const output = await stack.failing(`${upOn(0)} --parallel 1`);
  expect(output).toMatch(/amy: The mail to amy@example.com failed .*Mailbox full[^]*The webhook answered 500/);
  expect(output).not.toMatch(/^\s+at .*:\d+/m);
  const first = arrivals();
  expect(first).toEqual({ chat: [expect.arrayContaining(["amy 7 days"])], mail: ["bea 7 days", "zoe 14 days"] });

  refused.mail.clear();
  refused.chat.clear();
  await stack.pulumi("up --yes");
  const second = arrivals();
  expect(second.mail).toEqual(["amy 7 days"]);
  expect([...first.chat, ...second.chat].flat()).toEqual([
    ...["amy", "bea", ...crowd].map((name) => `${name} 7 days`),
    "zoe 14 days",
  ]);
  await stack.pulumi("stack export");
  expect(stack.transcript).not.toMatch(/secret-hook|smtp:\/\/127/);
});

test("a refused sign-in fails the update after one attempt, and the next update sends the mails", async () => {
  const { stack, arrivals } = await rootStack([person("amy", 7), person("bea", 7)]);
  let attempts = 0;
  const { url, mails } = await mailbox({
    onAuth: (_, __, done) => done(++attempts === 1 ? smtpError(535, "Try later") : null, { user: "iam" }),
  });
  await stack.pulumi("config set --secret smtpUrl", `${url.replace("//", "//iam:hunter2@")}?requireTLS=false`);
  expect(await stack.failing(upOn(0))).toMatch(/amy: The mail server refused the sign-in.*535[^]*bea: The mail server/);
  expect([attempts, arrivals().chat]).toEqual([1, [["amy 7 days", "bea 7 days"]]]);
  await stack.up();
  expect([mails.length, arrivals().chat]).toEqual([2, []]);
  expect(stack.transcript).not.toContain("hunter2");
});

test("a stack that 1.0.0 deployed does not post again, and goes on with the next stage", async () => {
  const { stack, arrivals } = await rootStack([person("amy", 12), person("bea", 12, { enabled: false })], "1.0.0");
  await stack.pulumi(`${upOn(1)} --config days=14`);
  expect(arrivals()).toEqual({ chat: [], mail: ["amy 11 days"] });
  await stack.pulumi("config rm days");
  await stack.pulumi(upOn(5));
  expect(arrivals()).toEqual(told("amy 7 days"));
  expect(await stack.outputs()).toEqual({ reminded: ["amy"] });
});

test("a stack that 1.1.0 deployed sends only what it had failed to, though a user is renamed at the upgrade", async () => {
  // On day 0 that release reminded these users. It failed to mail "dead" and to post about "unposted".
  const { iam, stack, refused, arrivals } = await rootStack(
    [
      person("amy", 12.5),
      person("beatrice", 5.5, { id: "03d36f6f3d5907d02a5a585390c6a28c" }),
      person("cleo", -2),
      person("dead", 5.5),
      person("nomail", 5.5, { email: undefined }),
      person("unposted", 5.5),
    ],
    "1.1.0",
  );
  refused.mail.set("dead", 550);
  await stack.pulumi(upOn(1).replace(" --skip-preview", ""));
  expect(arrivals()).toEqual({ chat: [["dead refused", "unposted 7 days"]], mail: [] });
  await stack.pulumi("preview --refresh --expect-no-changes");

  iam.users[3].email = "alive@example.com";
  await stack.pulumi(upOn(2));
  expect(arrivals()).toEqual({ chat: [], mail: ["alive 3 days"] });
  await stack.pulumi(upOn(4));
  expect(arrivals()).toEqual({
    chat: [["beatrice 1 day", "dead 1 day", "nomail 1 day", "unposted 1 day"]],
    mail: ["alive 1 day", "beatrice 1 day", "unposted 1 day"],
  });
  expect(await remindersIn(stack)).toHaveLength(6);
});
