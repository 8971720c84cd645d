// Each example, copied out of the installed package. Other files test what the larger ones do.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../scripts/tools/machine";
import { inDays } from "../support/helpers";
import { copyOfExample, EXAMPLES, installed } from "../support/package";
import { fakeIam, succeed } from "../support/resources";
import { Stack } from "../support/stack";

const WITH_TYPE_CHECK = { PULUMI_NODEJS_TRANSPILE_ONLY: "false" };

test("the demo deploys on made-up data, whatever account the machine is set up for", async () => {
  const other = await fakeIam();
  const { output } = await succeed("node", ["dist/scripts/demo.js"], {
    cwd: ROOT,
    env: { ...process.env, ...other.env, OS_CLOUD: "prod" },
  });
  expect(output).toMatch(/made up[^]*dba +20[^]*- dba: 20[^]*To: dba@example.com\n.*"dba" expires in 2 days/);
  expect(output).toMatch(
    /A week later[^]*ReminderRecord reminders updated[^]*Subject: .*"dev-backend" expires in 1 day/,
  );
  expect(other.requests).toEqual([]);
});

test("these are all the examples", async () => {
  expect(readdirSync(join(await installed(), "examples"))).toEqual(["README.md", ...EXAMPLES]);
});

test("the reminders run with no config, and never fall back to fake data", async () => {
  const stack = await Stack.in(await copyOfExample("password-reminders"));
  expect(await stack.failing("preview")).toContain("Cannot sign in to IAM");

  const users = [13.5, 15.5].map((days) => ({ name: `in-${Math.floor(days)}`, passwordExpiresAt: inDays(days) }));
  Object.assign(stack.env, (await fakeIam({ users })).env, WITH_TYPE_CHECK);
  expect(await stack.up()).toMatch(/14-day reminder:\s+- in-13/);
  expect(await stack.outputs()).toEqual({
    reminded: ["in-13"],
    unreached: [expect.objectContaining({ name: "in-13", stage: 14, reason: "mailOff" })],
  });
});

test.each([
  ["compliance", /"break-glass" \(mfaMissing\)/],
  ["gitops", /differs from approved\.json/],
])("the %s stack reaches its verdict", async (example, verdict) => {
  const stack = await Stack.in(await copyOfExample(example), { ...(await fakeIam()).env, ...WITH_TYPE_CHECK });
  expect(await stack.failing("preview")).toMatch(verdict);
});

test("the YAML program finds the plugin", async () => {
  const stack = await Stack.in(await copyOfExample("yaml"), (await fakeIam()).env);
  expect(await stack.up()).toMatch(/expiring *: \[\s+\[0]: "dba"/);
});

test("the unit test passes under its own config", async () => {
  const cwd = await copyOfExample("unit-test");
  const PATH = `${join(await installed(), "../.bin")}:${process.env.PATH}`;
  expect((await succeed("npm", ["test"], { cwd, env: { ...process.env, PATH } })).output).toMatch(/Tests: +1 passed/);
});

test("the policy pack blocks an update while a list holds an expired password, and a secret list gives only the id", async () => {
  const iam = await fakeIam();
  const lists = 'new iam.UserList("plain"); new iam.UserList("secret", {}, { additionalSecretOutputs: ["users"] });';
  const stack = await Stack.of(lists, iam.env);
  const pack = await copyOfExample("policy-pack");
  // A preview goes on after the first violation.
  const output = await stack.failing("up --yes --policy-pack", pack);
  for (const who of ['"support"', '"[0-9a-f]{32}"'])
    expect(output).toMatch(new RegExp(`The password of ${who} expired`));
  iam.users.find(({ name }) => name === "support").passwordExpiresAt = inDays(90);
  await stack.pulumi("up --yes --skip-preview --policy-pack", pack);
});
