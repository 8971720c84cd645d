import { appendFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { otcIam } from "../support/cli";
import { fakeIam } from "../support/resources";
import { Stack } from "../support/stack";

test("the compliance stack names who gets in, and passes for as long as the printed exemptions cover it", async () => {
  const iam = await fakeIam();
  const stack = await Stack.example("examples/compliance", iam.env);
  const output = await stack.failing("preview");
  expect(output).toContain('"break-glass" (mfaMissing): Logins need no second factor.');
  expect(output).toContain(
    'agency "partner-support" (delegatedAdministrator): Who gets in: OTC-FAKE-PARTNER. Holds "Tenant Administrator"',
  );
  expect(output).toMatch(
    /identityProvider "company-sso" .*Who gets in: https:\/\/sso.example.com.*The provider chooses who gets the group "admin"/,
  );
  expect(output).not.toMatch(/^\s+at /m);
  expect(readFileSync(join(stack.cwd, "access-review.html"), "utf8")).toContain("19 findings");

  // As the README says: each line is pasted into the stack's file, and given a reason.
  const pasted = output.match(/- \{"name".*/g).map((line) => `    ${line.replace('"reason":""', '"reason":"Known"')}`);
  const config = ["config:", "  access-review:exemptions:", ...pasted, ""];
  appendFileSync(join(stack.cwd, "Pulumi.test.yaml"), config.join("\n"));
  const passed = await stack.up();
  expect(passed).toContain("Not seen: An agency trusts a whole account");
  expect(passed).not.toContain("The exemption for");
  expect(await stack.outputs()).toEqual({ audited: 12, exempted: 19 });

  iam.users.find(({ name }) => name === "ci-deployer").groups = ["admin"];
  await stack.pulumi("config set --path extraRules.policyMinimumLength 14");
  const widened = await stack.failing("preview");
  expect(widened).toContain('The exemption for "ci-deployer" no longer covers its finding');
  expect(widened.match(/(?<=- \{"name":")[^"]+/g)).toEqual(["ci-deployer", "OTC-FAKE-ACCOUNT"]);
});

test("a name stays text in the compliance stack's findings and warnings, and its exemption can be pasted", async () => {
  const name = "a\u009b31m\u202e<{%bogus%}>\u{e0041}";
  const iam = await fakeIam({ users: [{ name, id: "1", loginProtection: "vmfa", groups: ["admin"] }] });
  const stack = await Stack.example("examples/compliance", iam.env);
  const output = await stack.failing("preview");
  expect(output).toContain(String.raw`"a\u009b31m\u202e\u003c{%bogus%}>\U000e0041" (administrator)`);

  const pasted = output
    .match(/- \{"name".*/g)
    .map((line) => `    ${line.replace('"reason":""', '"reason":"Known"')}\n`);
  appendFileSync(join(stack.cwd, "Pulumi.test.yaml"), `config:\n  access-review:exemptions:\n${pasted.join("")}`);
  iam.users[0].roles = [{ name: "secu_admin" }];
  expect(await stack.failing("preview")).toMatch(/The exemption for "a.*u003c\{%bogus.* no longer covers/);
  expect(stack.transcript).not.toMatch(/[\u009b\u202e]|panic/);
});

test("the command's exemptions are ready for the stack's config", async () => {
  const iam = await fakeIam();
  iam.users.push({ name: "no: #1 ${x} \u2028\u{e0041}", id: "1e5", groups: ["admin"] });
  const flags = "--extra-rules.administrator --extra-rules.delegated-administrator --format exemptions";
  const { stdout } = await otcIam(iam.env, `audit ${flags}`);
  const stack = await Stack.example("examples/compliance", iam.env);
  const entries = stdout.replaceAll('reason: ""', "reason: Known").replace(/^(?=.)/gm, "  ");
  appendFileSync(join(stack.cwd, "Pulumi.test.yaml"), `config:\n${entries}`);
  expect(await stack.pulumi("preview")).not.toContain("The exemption for");
});
