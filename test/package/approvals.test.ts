// The gate and the comparison as users run them: the installed command, against the fake and a real Keystone.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { startKeystone } from "../../scripts/tools/keystone";
import { ADMINISTRATORS, approvalOf } from "../support/approvals";
import { inDays } from "../support/helpers";
import { describeWithLdap, openrcOf } from "../support/keystone";
import * as onKeystone from "../support/keystone-widenings";
import { installed } from "../support/package";
import { fakeIam, run, tempFolder } from "../support/resources";
import * as tokens from "../support/tokens";
import * as onFake from "../support/widenings";

/** Approves the account. The function that it returns runs the gate, and compares with the approved result. */
async function approved(env, rules) {
  const cwd = tempFolder({ "review.json": JSON.stringify({ rules }) });
  const command = join(await installed(), "dist/cli/main.js");
  async function otcIam(words, file = "out.json") {
    const { code, stdout, output } = await run("node", [command, ...words.split(" "), "--format", "json"], {
      cwd,
      env: { ...process.env, ...env },
    });
    if (code > 1) throw new Error(output);
    writeFileSync(join(cwd, file), stdout);
    return { code, ...JSON.parse(stdout) };
  }
  const gate = "audit --include-all --config review.json";
  const { findings } = await otcIam(gate, "approved.json");
  expect(findings).not.toEqual([]);
  writeFileSync(join(cwd, "review.json"), JSON.stringify({ rules, exemptions: findings.map(approvalOf) }));

  return async (asOf = new Date()) => {
    const { code, findings } = await otcIam(`${gate} --as-of ${asOf.toISOString()}`, "today.json");
    const { changes } = await otcIam("diff approved.json today.json");
    const gains = changes.filter(({ isGain }) => isGain).map(({ name, message }) => `${name}: ${message}`);
    return { code, unapproved: findings.map(({ userName }) => userName), gains };
  };
}

const GREEN = { code: 0, unapproved: [], gains: [] };
const outcomeOf = ([title, , unapproved, gain]) => ({
  title,
  code: unapproved.length > 0 ? 1 : 0,
  unapproved,
  gains: expect.arrayContaining([expect.stringContaining(gain)]),
});

test("on the fake, the gate stays green for three months, and each widening shows", async () => {
  const iam = await fakeIam(onFake.account());
  const gate = await approved(iam.env, onFake.RULES);
  onFake.useFor(iam, inDays(90));
  expect(await gate(inDays(91))).toEqual(GREEN);
  for (const widening of onFake.WIDENINGS) {
    widening[1](Object.assign(iam, onFake.account()));
    expect({ title: widening[0], ...(await gate()) }).toEqual(outcomeOf(widening));
  }
});

describeWithLdap("on Keystone", () => {
  let keystone;
  beforeAll(async () => (keystone = await startKeystone("loadable")));
  afterAll(() => keystone?.stop());

  test("the gate stays green for three months, and each widening shows", async () => {
    const api = await onKeystone.load(keystone);
    const signOn = () => tokens.singleSignOn(keystone, "sso", "visitor", ["staff", "ops"]);
    await signOn();
    const gate = await approved(openrcOf(keystone), ADMINISTRATORS);
    for (const id of ["amy", "bea", "dev"]) {
      await api("PATCH", `/users/${id}`, { user: { password: "another-password-1" } });
      expect(await tokens.tokenFor(keystone, tokens.byPassword({ id }, "another-password-1"))).toBeDefined();
    }
    expect(await signOn()).toBeDefined();
    expect(await gate(inDays(91))).toEqual(GREEN);
    for (const widening of onKeystone.WIDENINGS) {
      await widening[1](await onKeystone.load(keystone));
      expect({ title: widening[0], ...(await gate()) }).toEqual(outcomeOf(widening));
    }
  });
});
