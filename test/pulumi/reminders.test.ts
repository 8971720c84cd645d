// What needs the engine. test/unit/provider/reminders has the rest of what a run does.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { company, day, GONE, mailbox, office, person, smtpError, told, upOn } from "../support/office";
import { RECORD_TYPE, remindersIn } from "../support/reminders";
import { afterTest } from "../support/resources";
import { Stack } from "../support/stack";

const fixture = (name) => join(__dirname, `../fixtures/reminders-${name}.json`);

async function rootStack(users, release = undefined) {
  const stack = await Stack.example(".");
  if (release) await stack.open(readFileSync(fixture(release), "utf8"));
  return { stack, ...(await office(stack, users)) };
}

/** A component whose URLs are passed in clear. `rest` is source text. */
const component = (name, { smtpUrl, webhookUrl, iam }, rest = "") => `
  exports.${name} = new (require("pulumi-otc-iam/reminders").PasswordReminders)("${name}", {
    connection: ${JSON.stringify(iam.connection)},
    asOf: "${day(0)}",
    mail: { smtpUrl: "${smtpUrl}", from: "iam@example.com", passwordUrl: "https://cloud.example.com" },
    chat: { webhookUrl: "${webhookUrl}" },
    ${rest}
  }).unreached;`;

test("two accounts: only an update sends, one's fault holds up not the other, and no secret or code is stored", async () => {
  const broken = await company([person("amy", 7)], { onMailFrom: (_, __, done) => done(smtpError(550, "Not yours")) });
  const sound = await company([person("bea", 7), person("nomail", 14, { email: undefined })]);
  const stack = await Stack.of(component("broken", broken) + component("sound", sound));
  expect(await stack.pulumi("preview")).toMatch(/To mail \(7-day reminder\): bea\n.*\n.*14-day reminder\): nomail/);
  expect([broken.arrivals(), sound.arrivals()]).toEqual([told(), told()]);

  stack.write(
    component("broken", broken) +
      component("sound", sound, 'language: new Promise((resolve) => setTimeout(resolve, 2000, "en")),'),
  );
  const output = await stack.failing("up --yes --skip-preview --config", `hook=${sound.webhookUrl}`);
  expect(output).toMatch(/broken: not everything was sent[^]*1 of 1 mails were not sent.*550 Not yours/);
  expect(output).toMatch(/test:hook holds the webhookUrl in clear/);
  expect(output).toMatch(/no usable address: nomail/);
  expect(output).not.toMatch(/^\s+at .*:\d+/m);
  expect(broken.arrivals()).toEqual({ chat: [["amy 7 days unmailed"]], mail: [] });
  expect(sound.arrivals()).toEqual({ chat: [["bea 7 days", "nomail 14 days"]], mail: ["bea 7 days"] });

  const records = await stack.resources(RECORD_TYPE);
  expect(records.map(({ outputs }) => outputs.__provider.length < 600)).toEqual([true, true]);
  expect(JSON.stringify(records)).not.toMatch(new RegExp(`secret-hook|smtp:|${sound.iam.connection.password}`));
  expect(output).not.toMatch(/secret-hook|smtp:\/\/127/);

  // The saved failure is no failure of these.
  sound.iam.users.push(person("cleo", 7));
  await stack.pulumi("refresh --yes --skip-preview --run-program");
  await stack.pulumi("destroy --yes --skip-preview --run-program");
  expect([broken.arrivals(), sound.arrivals()]).toEqual([told(), told()]);
});

test("a run that skips the record succeeds, before the first update and with one more user due", async () => {
  const { iam, stack, arrivals } = await rootStack([person("amy", 7)]);
  const list = "urn:pulumi:test::password-reminders::**ExampleList::reminders";
  await stack.pulumi(`${upOn(0)} --target`, "**PasswordReminders::reminders", "--target", list);
  await stack.up();
  expect(arrivals()).toEqual(told("amy 7 days"));

  iam.users.push(person("bea", 7));
  await stack.pulumi("refresh --yes --skip-preview --run-program");
  await stack.pulumi("up --yes --skip-preview --target", list);
  expect(arrivals()).toEqual(told());
  await stack.up();
  expect(arrivals()).toEqual(told("bea 7 days"));
});

/** A process and all that it has started. Pulumi gives each plugin a process group of its own. */
function familyOf(pid) {
  const threads = readdirSync(`/proc/${pid}/task`);
  const children = threads.flatMap(
    (id) => readFileSync(`/proc/${pid}/task/${id}/children`, "utf8").match(/\d+/g) ?? [],
  );
  return [pid, ...children.map(Number).flatMap(familyOf)];
}

test("a run that is killed loses no reminder, and repeats only its own mails", async () => {
  const { iam, stack, arrivals } = await rootStack([person("amy", 7)]);
  await stack.pulumi(upOn(0));
  arrivals();

  iam.users.push(person("bea", 6), person("cleo", 7));
  let kill;
  const { url, mails } = await mailbox({
    onRcptTo: ({ address }, _, done) => (address.startsWith("cleo") && kill ? kill() : done()),
  });
  await stack.pulumi("config set --secret smtpUrl", url);
  const options = { cwd: stack.cwd, env: stack.env, stdio: "ignore" };
  const up = spawn("pulumi", ["up", "--yes", "--skip-preview", "--non-interactive"], options);
  afterTest(() => up.kill());
  kill = () => familyOf(up.pid).forEach((pid) => process.kill(pid, "SIGKILL"));
  await once(up, "close");
  kill = undefined;

  await stack.pulumi("cancel --yes");
  await stack.up();
  expect(mails.flatMap(({ recipients }) => recipients).join()).toBe("bea@example.com,bea@example.com,cleo@example.com");
  expect(arrivals().chat).toEqual([["bea 7 days", "cleo 7 days"]]);
});

test("a record in format 1 opens with no change", async () => {
  const users = [person("amy", 7), person("dead", 7), person("nomail", -1, { email: undefined })];
  const { stack, arrivals } = await rootStack(users, "format-1");
  expect(await stack.pulumi(upOn(0))).not.toMatch(/ReminderRecord/);
  expect(arrivals()).toEqual(told());
  expect((await stack.outputs()).unreached).toMatchObject([
    { name: "dead", stage: 7, reason: "mailboxGone" },
    { name: "nomail", stage: 0, reason: "noAddress" },
  ]);
});

test("a stack that 1.0.0 deployed does not post again, and goes on with the next stage", async () => {
  const { stack, arrivals } = await rootStack([person("amy", 12), person("bea", 12, { enabled: false })], "1.0.0");
  await stack.pulumi(upOn(1));
  expect(arrivals()).toEqual({ chat: [], mail: ["amy 11 days"] });
  await stack.pulumi(upOn(5));
  expect(arrivals()).toEqual(told("amy 7 days"));
  expect(await stack.outputs()).toEqual({ reminded: ["amy"], unreached: [] });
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
  refused.mail.set("dead", GONE);
  // A first attempt that cannot read the users must not cost the old record.
  await stack.failing(`${upOn(1)} --continue-on-error --config timeZone=Berlin`);
  await stack.pulumi(`${upOn(1)} --config timeZone=UTC`);
  expect(arrivals()).toEqual({ chat: [["dead gone", "unposted 7 days"]], mail: [] });
  await stack.pulumi("preview --refresh --expect-no-changes");

  iam.users[3].email = "alive@example.com";
  await stack.pulumi(upOn(4));
  expect(arrivals()).toEqual({
    chat: [["beatrice 1 day", "dead 1 day", "nomail 1 day", "unposted 1 day"]],
    mail: ["alive 1 day", "beatrice 1 day", "unposted 1 day"],
  });
  expect(await remindersIn(stack)).toHaveLength(6);
});
