import * as audit from "../../../../../provider/iam/audit";
import { IamError } from "../../../../../sdk";
import { approvalOf } from "../../../../support/approvals";
import { auditOf } from "../../../../support/directory";
import { failureOf, recordingContext } from "../../../../support/helpers";
import { fakeIam } from "../../../../support/resources";

const ADMINISTRATORS = { administrator: true, delegatedAdministrator: true };
const NO_FINGERPRINT = expect.stringContaining("have no fingerprint");
const ids = ({ findings }) => findings.map(({ userId }) => userId);
const exemptionFor = ({ userName: name, userId, kind, rule, through }) => ({
  name,
  userId,
  kind,
  rule,
  through,
  reason: "Known",
});

async function review(iam, exemptions, rules = ADMINISTRATORS, args = {}) {
  const context = recordingContext();
  const result = await audit.auditUsers({ rules, exemptions, ...args, connection: iam.connection }, context);
  return { ...result, warnings: context.lines.warn };
}

describe("through", () => {
  const provisioning = (name = "Provisioning") => ({ name, actions: ["iam:users:createUser"] });
  const approval = (...through) => [
    { name: "ci", rule: "administrator", through, reason: "Deploys", approvedBy: "Kim" },
  ];
  const account = (ci, options = {}) => fakeIam({ users: [{ id: "1", name: "ci", ...ci }], ...options });

  test.each(["role:Provisioning", "Provisioning"])("%j stops covering once the user joins admin", async (entry) => {
    const iam = await account({ roles: [provisioning(), { name: "readonly" }] });
    expect(await review(iam, approval(entry))).toMatchObject({
      findings: [],
      exempted: [{ severity: "high", through: ["role:Provisioning"], reason: "Deploys", approvedBy: "Kim" }],
      warnings: [NO_FINGERPRINT],
    });
    iam.users[0].groups = ["admin"];
    expect(await review(iam, approval(entry))).toMatchObject({
      findings: [{ through: ["group:admin", "role:Provisioning"] }],
      warnings: [expect.stringContaining('does not approve "group:admin".')],
    });
    expect(ids(await review(iam, approval(entry, "admin", "group:unused")))).toEqual([]);
  });

  test("exemptions that each approve a part get one warning, which says to merge them", async () => {
    const iam = await account({ roles: [provisioning()], groups: ["admin"] });
    const parts = [...approval("group:admin"), ...approval("role:Provisioning")];
    expect(await review(iam, parts)).toMatchObject({
      findings: [{ userId: "1" }],
      warnings: [expect.stringMatching(/Merge them into one with through: \["group:admin", "role:Provisioning"]\.$/)],
    });
    iam.users[0].roles.push(provisioning("More"));
    expect((await review(iam, parts)).warnings).toEqual([
      expect.stringMatching(/Merge .* does not approve "role:More"/),
    ]);
  });

  test("a role goes by its name too", async () => {
    expect(ids(await review(await account({ roles: [{ name: "secu_admin" }] }), approval("role:secu_admin")))).toEqual(
      [],
    );
  });

  test("a group and a role of one name do not pass for each other", async () => {
    const iam = await account({ roles: [provisioning("ops")] }, { groups: ["ops"] });
    expect(ids(await review(iam, approval("role:ops")))).toEqual([]);
    expect(ids(await review(iam, approval("group:ops")))).toEqual(["1"]);
    expect(await review(iam, approval("ops"))).toMatchObject({
      findings: [{ userId: "1" }],
      warnings: [expect.stringContaining("a group and a role have that name")],
    });
  });

  test("a provider's approval ends when its mapping lets in more people, or cannot be read", async () => {
    const rule = (condition) => ({ local: [{ group: { name: "admin" } }], remote: [{ type: "team", ...condition }] });
    const forOps = rule({ any_one_of: ["ops"] });
    const iam = await account({}, { groups: ["admin"], identityProviders: [{ id: "sso", rules: [forOps] }] });
    const exemptions = (await review(iam, [])).findings.map(exemptionFor);
    // Approvals store the digest, so it must stay the same from release to release.
    expect(exemptions[0].through.at(-1)).toBe("mapping:46c0f199625f1a73");
    expect(ids(await review(iam, exemptions))).toEqual([]);
    for (const rules of [[rule({})], [forOps, { local: "odd" }]]) {
      iam.identityProviders[0].rules = rules;
      expect(ids(await review(iam, exemptions))).toEqual(["sso"]);
    }
  });

  test("a provider's approval by group alone covers that group, and no rule that cannot be read", async () => {
    const giving = (name) => ({ local: [{ group: { name } }], remote: [{ type: "team" }] });
    const iam = await account({}, { groups: ["admin"], identityProviders: [{ id: "sso", rules: [giving("admin")] }] });
    const approving = (...through) => [{ name: "sso", rule: "delegatedAdministrator", through, reason: "Known" }];
    expect(ids(await review(iam, approving("group:admin")))).toEqual([]);
    expect(ids(await review(iam, approving("group:other")))).toEqual(["sso"]);
    iam.identityProviders[0].rules.push({ local: "odd" });
    expect(ids(await review(iam, approving("group:admin")))).toEqual(["sso"]);
  });

  test.each([
    [{ through: [] }, "is an empty list"],
    [{ through: ["admin"], rule: "mfaMissing" }, "is only for the rules administrator"],
  ])("%j is refused", async (fields, advice) => {
    const error = await failureOf(review(await fakeIam(), [{ name: "a", reason: "b", ...fields }]));
    expect(error.message).toContain(`exemptions.0.through: ${advice}`);
  });
});

test("every finding carries all that its exemption needs", async () => {
  const iam = await fakeIam();
  const rules = { ...ADMINISTRATORS, mfaMissing: true, delegationNeverExpires: true, operationProtectionOff: true };
  const { findings } = await review(iam, [], rules);
  expect(new Set(findings.map(({ kind }) => kind))).toEqual(
    new Set([undefined, "agency", "identityProvider", "account"]),
  );
  expect(await review(iam, findings.map(approvalOf), rules)).toMatchObject({
    findings: [],
    exempted: findings,
    warnings: [],
  });
});

test.each([
  [
    { name: "dba" },
    'has no rule, so it also hides an administrator. Add one exemption for each rule, such as rule: "administrator".',
  ],
  [{ name: "auditor" }, "covers nothing. Remove it"],
  [{ name: "external-audit", rule: "delegatedAdministrator" }, "covers nothing. Remove it"],
  [{ name: "dba", rule: "inactiveDays" }, "covers nothing, since the rule inactiveDays is off."],
  [{ name: "dba", userId: "other" }, "Correct its userId, kind or rule"],
  [{ name: "partner-support" }, 'If it is for the agency of that name, add kind: "agency".'],
])("%j draws a warning", async (fields, words) => {
  const { warnings } = await review(await fakeIam(), [{ reason: "Known", ...fields }]);
  expect(warnings.filter((one) => !NO_FINGERPRINT.asymmetricMatch(one))).toEqual([expect.stringContaining(words)]);
});

test("the result lists the lapsed exemptions", async () => {
  const lapsing = { name: "dba", rule: "administrator", reason: "Migration", approvedBy: "Kim" };
  const iam = await fakeIam();
  const on = (asOf) => review(iam, [{ ...lapsing, until: "2027-01-02" }], ADMINISTRATORS, { asOf });
  expect(await on("2027-01-01")).not.toHaveProperty("lapsed");
  expect(await on("2027-01-02")).toMatchObject({
    exempted: [],
    lapsed: [{ ...lapsing, until: "2027-01-02T00:00:00Z" }],
  });
});

const admin = (group = undefined) => ({
  assignments: [{ role: { name: "admin", scope: "system", group }, makesAdmin: "" }],
});

describe("an exemption is not borrowed", () => {
  const credential = (id, fields = {}) => ({
    kind: "applicationCredential",
    id,
    name: "deploy",
    party: `owner of ${id}`,
    expiresAt: null,
    rights: admin(),
    ...fields,
  });
  const unapproved = async (account, fields, rules = ADMINISTRATORS) =>
    ids(await auditOf(account, { rules, exemptions: [{ name: "deploy", reason: "Known", ...fields }] }));

  test.each([{}, { rule: "administrator" }, { userId: "user" }])("from a user's %j", async (fields) => {
    const users = [{ id: "user", name: "deploy", rights: admin() }];
    expect(await unapproved({ users, delegations: [credential("1")] }, fields)).toEqual(["1"]);
    expect(await unapproved({ delegations: [credential("1")] }, fields)).toEqual(["1"]);
  });

  test.each([{ rule: "delegatedAdministrator" }, { kind: "applicationCredential" }])(
    "from a credential's %j",
    async (fields) => {
      const users = [{ id: "user", name: "deploy", rights: admin() }];
      expect(await unapproved({ users, delegations: [credential("1")] }, fields)).toEqual(["user"]);
      const delegations = [credential("1"), credential("2")];
      expect(await unapproved({ delegations }, fields)).toEqual(["1", "2"]);
      expect(await unapproved({ delegations }, { ...fields, userId: "1" })).toEqual(["2"]);
      delegations[0].expiresAt = "2020-01-01T00:00:00Z";
      expect(await unapproved({ delegations }, fields)).toEqual(["2"]);
    },
  );

  test("for a credential without an end", async () => {
    const delegations = [credential("1"), credential("2")];
    const rule = "delegationNeverExpires";
    expect(await unapproved({ delegations }, { rule }, { [rule]: true })).toEqual(["1", "2"]);
  });
});

describe("a provider that can make administrators", () => {
  const reasons = ['The provider chooses who gets the group "ops".'];
  const rights = { assignments: [], adminProviders: [{ id: "sso", reasons }] };
  const provider = { kind: "identityProvider", id: "sso", name: "sso", party: "https://sso.example", expiresAt: null };
  const account = {
    users: ["amy", "bea"].map((name) => ({ name, rights })),
    delegations: [
      {
        ...provider,
        rights: { ...admin("ops"), reasons: [{ sentence: reasons[0], terms: [], makesAdmin: true, group: "ops" }] },
      },
    ],
  };
  const rules = { administrator: true };

  test("is one finding, however many users it has", async () => {
    expect((await auditOf(account, { rules })).findings).toEqual([
      {
        rule: "administrator",
        kind: "identityProvider",
        userId: "sso",
        userName: "sso",
        message: `The identity provider "sso" can make administrators. ${reasons[0]}`,
        severity: "high",
        through: ["group:ops", expect.stringMatching(/^mapping:/)],
        fingerprint: expect.any(String),
      },
    ]);
  });

  test("needs one approval, whichever of the two rules are on", async () => {
    const { findings } = await auditOf(account, { rules: ADMINISTRATORS });
    expect(findings.map(({ rule }) => rule)).toEqual(Object.keys(ADMINISTRATORS));
    const approvals = [
      ...findings.map(approvalOf),
      ...findings.map(exemptionFor),
      { name: "sso", kind: "identityProvider", rule: "administrator", reason: "Known" },
    ];
    for (const approval of approvals)
      for (const checked of [rules, { delegatedAdministrator: true }, ADMINISTRATORS])
        expect(await auditOf(account, { rules: checked, exemptions: [approval] })).toMatchObject({
          findings: [],
          warnings: approval.fingerprint ? [] : [NO_FINGERPRINT],
        });
  });

  test("does not get the approval of a user of its name", async () => {
    const users = [...account.users, { name: "sso", rights: admin() }];
    const exemptions = [{ name: "sso", userId: "sso", rule: "administrator", reason: "Known" }];
    expect((await auditOf({ ...account, users }, { rules, exemptions })).findings).toMatchObject([
      { kind: "identityProvider" },
    ]);
  });

  test("stays a finding if the providers are refused, and no through covers it", async () => {
    const sources = { identityProvider: () => Promise.reject(new IamError("FORBIDDEN", "No.")) };
    const exemptions = [{ name: "sso", rule: "administrator", through: ["group:ops"], reason: "Known" }];
    expect(await auditOf({ ...account, sources }, { rules, exemptions })).toMatchObject({
      findings: [{ userId: "sso" }],
      warnings: [expect.stringContaining("cannot be checked")],
    });
  });
});
