import {
  auditUsers,
  getAccountPolicy,
  getAccountPolicyOutput,
  getDelegations,
  getDelegationsOutput,
} from "../../../../../sdk";
import { failureOf, inDays } from "../../../../support/helpers";
import { fakeIam } from "../../../../support/resources";

const names = ({ delegations }) => delegations.map(({ name, inactive }) => (inactive ? `${name} (${inactive})` : name));
const refusing = (part) => ({ intercept: ({ path }) => (path.includes(part) ? { status: 403 } : undefined) });
const about = (findings) => findings.map(({ kind, userName, rule }) => `${kind} ${userName} ${rule}`);

describe("getDelegations", () => {
  test.each([
    [{}, ["cce_admin_trust", "external-audit", "partner-support", "company-sso"]],
    [{ isAdmin: true }, ["cce_admin_trust", "partner-support", "company-sso"]],
    [{ isAdmin: false }, ["external-audit"]],
    [{ kinds: ["identityProvider", "identityProvider"] }, ["company-sso"]],
    [{ isAdmin: false, asOf: inDays(31) }, []],
    [
      { isAdmin: true, includeInactive: true, kinds: ["identityProvider", "agency"] },
      ["cce_admin_trust", "migration (expired)", "partner-support", "company-sso", "old-sso (disabled)"],
    ],
  ])("selects and sorts, case %#", async (args, expected) => {
    expect(names(await getDelegations({ ...args, connection: (await fakeIam()).connection }))).toEqual(expected);
  });

  test("one is expired from its instant on, and shows what it would hold", async () => {
    const expiresAt = "2027-01-01T00:00:00Z";
    const agencies = [{ id: "1", name: "old", trustedAccount: "partner", expiresAt, roles: [{ name: "te_admin" }] }];
    const { connection } = await fakeIam({ agencies, identityProviders: [] });
    expect(names(await getDelegations({ asOf: "2026-12-31T23:59:59Z", connection }))).toEqual(["old"]);
    const { delegations } = await getDelegations({ asOf: expiresAt, includeInactive: true, connection });
    expect(Object.entries(delegations[0])).toEqual(
      Object.entries({
        kind: "agency",
        id: "1",
        name: "old",
        party: "partner",
        expiresAt,
        inactive: "expired",
        isService: false,
        roles: [{ name: "te_admin", displayName: "Tenant Administrator", scope: "domain" }],
        isAdmin: true,
        adminReasons: ['Holds "Tenant Administrator" on the account.'],
      }),
    );
  });

  test("a kind that the server lacks is an error by name", async () => {
    const { connection } = await fakeIam();
    const error = await failureOf(getDelegations({ kinds: ["agency", "trust"], connection }));
    expect(error).toMatchObject({ code: "UNSUPPORTED", message: expect.stringContaining('Take "trust" out of kinds') });
  });

  test("a refused kind names the permission, and the advice works", async () => {
    const { connection } = await fakeIam(refusing("OS-AGENCY"));
    expect(await failureOf(getDelegations({ connection }))).toMatchObject({
      code: "FORBIDDEN",
      status: 403,
      permission: "iam:agencies:listAgencies",
      message: expect.stringMatching(/^The agencies cannot be read.*iam:agencies:listAgencies.*other kinds in kinds/),
    });
    expect(names(await getDelegations({ kinds: ["identityProvider"], connection }))).toEqual(["company-sso"]);
  });
});

test("getAccountPolicy gives what the server says, and no default", async () => {
  const policy = { password: { minimumLength: 9 }, operationProtection: true };
  expect(await getAccountPolicy({ connection: (await fakeIam({ policy })).connection })).toEqual(policy);
});

test("the Output forms take Inputs", async () => {
  const { connection, policy } = await fakeIam();
  const args = { connection: Promise.resolve(connection) };
  expect(await getAccountPolicyOutput(args).promise()).toEqual(policy);
  expect(names(await getDelegationsOutput({ ...args, isAdmin: false }).promise())).toEqual(["external-audit"]);
});

describe("in an audit", () => {
  test("the rules on delegations spare the inactive, and what cannot be given an end", async () => {
    const rules = { delegatedAdministrator: true, delegationNeverExpires: true };
    const { connection } = await fakeIam();
    const { findings, delegations } = await auditUsers({ rules, connection });
    expect(about(findings)).toEqual([
      "agency cce_admin_trust delegatedAdministrator",
      "agency partner-support delegatedAdministrator",
      "agency partner-support delegationNeverExpires",
      "identityProvider company-sso delegatedAdministrator",
    ]);
    expect(findings.slice(1, 3)).toMatchObject([
      { severity: "high", through: ["role:Tenant Administrator"] },
      { severity: "medium", message: "Who gets in: OTC-FAKE-PARTNER. It never expires." },
    ]);
    expect({ delegations }).toEqual(await getDelegations({ connection }));
  });

  test("a refused kind fails the rule that needs it", async () => {
    const { connection } = await fakeIam(refusing("OS-FEDERATION"));
    const error = await failureOf(auditUsers({ rules: { delegatedAdministrator: true }, connection }));
    expect(error.message).toMatch(/listIdentityProviders.*without delegatedAdministrator/);
  });

  test("the rules about users ask for neither delegations nor the policy", async () => {
    const iam = await fakeIam();
    const result = await auditUsers({ extraRules: { administrator: true }, connection: iam.connection });
    expect(iam.requests.filter(({ path }) => /AGENCY|FEDERATION|SECURITYPOLICY/.test(path))).toEqual([]);
    expect(Object.keys(result)).toEqual(["findings", "exempted", "rules", "users", "scope"]);
  });

  test.each([
    [{ policyMinimumLength: 12 }, { password: { minimumLength: 11 } }, { password: { minimumLength: 12 } }],
    [{ policyMaximumValidityDays: 90 }, { password: { validityDays: 91 } }, { password: { validityDays: 90 } }],
    [{ policyMaximumValidityDays: 999 }, { password: { validityDays: 0 } }, { password: { validityDays: 180 } }],
    [{ policyMinimumHistory: 3 }, { password: { history: 2 } }, { password: { history: 3 } }],
    [{ operationProtectionOff: true }, { operationProtection: false }, { operationProtection: true }],
  ])("%j finds a weaker policy with one request, and is an error without an answer", async (rules, weak, sound) => {
    const [rule] = Object.keys(rules);
    const iam = await fakeIam({ policy: weak });
    const audit = () => auditUsers({ rules, connection: iam.connection });
    const { domainId: userId, domainName: userName } = iam.credentials;
    expect(await audit()).toMatchObject({ findings: [{ rule, kind: "account", userId, userName }], policy: weak });
    expect(iam.requests.filter(({ path }) => path.includes("SECURITYPOLICY"))).toHaveLength(1);
    iam.policy = sound;
    expect((await audit()).findings).toEqual([]);
    iam.policy = {};
    expect(await failureOf(audit())).toMatchObject({ code: "UNSUPPORTED", message: expect.stringContaining(rule) });
  });
});

test("a provider says who gets each group, whatever the order of a condition's values", async () => {
  const rules = [{ local: [{ group: { name: "automation" } }], remote: [{ type: "repo", any_one_of: ["b", "a"] }] }];
  const { connection } = await fakeIam({ identityProviders: [{ id: "ci", rules }] });
  expect((await getDelegations({ kinds: ["identityProvider"], connection })).delegations).toMatchObject([
    { isAdmin: false, mapping: ['Anyone whose "repo" is "a" or "b" gets the group "automation".'] },
  ]);
});
