import { auditInDetail } from "../../../../../provider/iam/audit";
import { RULES as ALL_RULES, takesNumber } from "../../../../../provider/iam/schema/audit";
import { ADMINISTRATORS, approvalOf, approve, review } from "../../../../support/approvals";
import { failureOf, inDays, recordingContext } from "../../../../support/helpers";
import { fakeIam } from "../../../../support/resources";
import { account, jwks, RULES, useFor, userOf, WIDENINGS } from "../../../../support/widenings";

const PINNED = {
  "OTC-FAKE-ACCOUNT operationProtectionOff": "v1:c53a3e536cdcd0449a82f7b3a480b5e4",
  "OTC-FAKE-ACCOUNT policyMaximumValidityDays": "v1:b9626a72069804f8516b3d742a2d6aad",
  "OTC-FAKE-ACCOUNT policyMinimumHistory": "v1:caa6407cfa1e11d21edc8ee0863abb53",
  "OTC-FAKE-ACCOUNT policyMinimumLength": "v1:0f5625d9c95b2b2e74ff14f0ea063da7",
  "adfs delegatedAdministrator": "v1:1e4a984a0c76d41cb97042fa7ce56eda",
  "ci administrator": "v1:37e2e94f9ff3d6dddc56a4305644867b",
  "ci directGrant": "v1:091ea858872573bca9da4f713918c837",
  "ci groupMissing": "v1:389ef726b716a46f793fdab78a3cb8d1",
  "ci inactiveDays": "v1:f9728cac0961a844df12befc67e791c3",
  "ci passwordExpired": "v1:3c55425e69b1b5e5c52925b1d84d4e01",
  "door delegatedAdministrator": "v1:8b8fb2ea721ae91b466ec15b30a68ff0",
  "door delegationNeverExpires": "v1:645510fb7c3bbb144e3d41b937de085a",
  "linked delegatedAdministrator": "v1:89841bbc26e13ed9901986a74bacda25",
  "ops administrator": "v1:fdf74d3f03902a20d368980685b5dcab",
  "ops directGrant": "v1:630e6a1d3f8d0e8d1ee728db0e9f8dc9",
  "ops groupMissing": "v1:53a6ea23fa086d6c28855353f04b3d7a",
  "ops passwordExpiresWithinDays": "v1:2432ffd57fb156170e72427bf004d1bd",
  "owner accessKeyOlderThanDays": "v1:c47f0780c9788fcc38499075e02e6c5f",
  "owner accessKeyUnusedDays": "v1:e72f3024a2a50a36ae87876aebb1acc0",
  "owner administrator": "v1:2196e929a41cab35a55712816051e036",
  "owner consoleUserHasAccessKey": "v1:0c3bf07b25ce9bfa9710ce993be39c78",
  "owner mfaMissing": "v1:8f8720efc88eefbba1d4a7632a7d1379",
  "owner multipleAccessKeys": "v1:2be2953981e6cd5308f7fe60bebf385f",
  "owner ownerActiveWithinDays": "v1:e98c95f2012c2a027b1e4d2fb65e663f",
  "owner ownerHasAccessKey": "v1:5c35f0e071732563beed75c04108f294",
  "owner passwordNeverExpires": "v1:87a84cfec9ae12bd4b63f4f2bac3f8c0",
  "owner passwordWeak": "v1:d8709e8060669c18021e5259add42ca5",
  "self delegatedAdministrator": "v1:89e7d8c25aa98d288d149ff9da79a9e0",
  "self delegationNeverExpires": "v1:94810f5cc18a597957ea8d51c62e8ac2",
  "sso delegatedAdministrator": "v1:e60e6d935632635eff520c00644ed2e0",
};

const fingerprintsOf = ({ findings }) =>
  Object.fromEntries(findings.map(({ userName, rule, fingerprint }) => [`${userName} ${rule}`, fingerprint]));
const refusing =
  (pattern) =>
  ({ path }) =>
    pattern.test(path) ? { status: 403, body: {} } : undefined;

test.each(WIDENINGS)("when %s, that is a gain and ends the approval", async (_, change, unapproved, gain) => {
  const iam = await fakeIam(account());
  const again = await approve(iam, { rules: RULES });
  change(iam);
  expect(await again()).toMatchObject({ unapproved, gains: expect.arrayContaining([expect.stringContaining(gain)]) });
  expect((await again({ includeAll: false })).unapproved).toEqual(unapproved);
  Object.assign(iam, account());
  expect(await again()).toMatchObject({ unapproved: [], changes: [], warnings: [] });
});

describe("the format of version 1", () => {
  // Users have stored these. If one of them moves, their approvals end: undo the change, and leave the value.
  test("has these values, for every rule", async () => {
    const at = "2020-01-01T00:00:00Z";
    const iam = await fakeIam(account());
    iam.policy = { password: { minimumLength: 12, validityDays: 0, history: 1 }, operationProtection: false };
    iam.users = [userOf(iam, "owner"), userOf(iam, "ci"), userOf(iam, "ops")];
    const accessKeys = [
      { id: "AK1", createdAt: at },
      { id: "AK2", createdAt: "2020-06-01T00:00:00Z" },
    ];
    Object.assign(iam.users[0], { accessKeys, lastLoginAt: "2020-05-31T00:00:00Z", passwordStrength: "low" });
    Object.assign(iam.users[1], { createdAt: at, passwordExpiresAt: at, loginProtection: "sms", externalId: "x" });
    Object.assign(iam.users[2], { passwordExpiresAt: "2020-06-02T00:00:00Z", loginProtection: "sms" });
    iam.users[2].roles.push({ name: "te_agency" });
    iam.identityProviders.push({ id: "linked", protocol: "saml", ssoType: "iam_user_sso" });
    const rules = Object.fromEntries(ALL_RULES.map((rule) => [rule, takesNumber(rule) ? 30 : true]));
    const audit = await review(iam, { rules, asOf: "2020-06-01" });
    expect(new Set(audit.findings.map(({ rule }) => rule))).toEqual(new Set(ALL_RULES));
    expect(fingerprintsOf(audit)).toEqual(PINNED);
  });

  test.each([
    ["*:*:*", true],
    ["iam:users:*", true],
    ["iam:future:doSomething", true],
    ["iam:*:get*", false],
    ["iam:tokens:assume", false],
    ["*:*:list*", false],
    ["kms:*:*", false],
  ])("covers an administrator's grant of %s: %s", async (action, isCovered) => {
    const iam = await fakeIam({ users: [{ name: "amy", groups: ["admin"] }] });
    const again = await approve(iam);
    iam.users[0].roles = [{ name: "More", actions: [action] }];
    expect(await again()).toMatchObject({ unapproved: isCovered ? ["amy"] : [], gains: { length: 1 } });
  });
});

test("three months of new passwords and sign-ins end no approval, and are no gain", async () => {
  const iam = await fakeIam(account());
  const again = await approve(iam, { rules: { ...RULES, mfaMissing: true, directGrant: true } });
  useFor(iam, inDays(90));
  expect(await again({ asOf: inDays(91) })).toMatchObject({ unapproved: [], gains: [], warnings: [] });
});

test.each([
  ["a user is renamed", (iam) => (userOf(iam, "ci").name = "deployer")],
  ["an agency is renamed", (iam) => (iam.agencies[0].name = "gate")],
  ["a policy is made again under another name", (iam) => (userOf(iam, "ci").roles[0].name = "Onboarding")],
  ["an action changes its case", (iam) => (userOf(iam, "ci").roles[0].actions = ["iam:Users:CREATEUSER"])],
  [
    "the cloud gives the group admin another role",
    (iam) => (iam.groupRoles.admin = [{ name: "te_admin", scopeName: "new" }]),
  ],
  [
    "a group that no mapping names comes to administer",
    (iam) => ((iam.groups = ["dba"]), (iam.groupRoles.dba = [{ name: "te_admin" }])),
  ],
  [
    "the keys are written with white space",
    (iam) => (iam.identityProviders[0].signingKey = JSON.stringify(JSON.parse(jwks("one")), null, 2)),
  ],
  ["a certificate is wrapped", (iam) => (iam.identityProviders[1].signingKey = "\n  TUlJ&#13;\n  Qw==\n")],
])("no approval ends when %s", async (_, change) => {
  const iam = await fakeIam(account());
  const again = await approve(iam);
  change(iam);
  expect(await again()).toMatchObject({ unapproved: [], warnings: [] });
});

test("a fingerprint depends on no include, other rule, limit, omitted field, filter or endpoint", async () => {
  const all = fingerprintsOf(await review(await fakeIam(account()), { rules: RULES, includeAll: true }));
  const other = await fakeIam(account());
  for (const args of [
    { rules: { administrator: true }, name: "ci", omitFields: ["roles", "isAdmin", "adminReasons"] },
    { rules: { delegatedAdministrator: true }, name: "ci", include: ["groups", "mfa"] },
    { rules: { accessKeyOlderThanDays: 5, policyMinimumLength: 20 }, omitFields: ["accessKeys"] },
  ]) {
    const some = fingerprintsOf(await review(other, args));
    expect(Object.keys(some)).not.toEqual([]);
    expect(all).toMatchObject(some);
  }
});

test("a narrowing ends the approval too, and the warning says that it changed and points to diff", async () => {
  const iam = await fakeIam(account());
  userOf(iam, "ci").roles[0].actions.push("iam:groups:*");
  const again = await approve(iam);
  Object.assign(userOf(iam, "ci"), userOf(account(), "ci"), { name: "renamed" });
  expect(await again()).toMatchObject({
    unapproved: ["renamed"],
    gains: [],
    warnings: [expect.stringMatching(/^The exemption for "ci" .* has changed\. .*otc-iam diff/)],
  });
});

test.each([
  [
    "an administrator loses a policy that denied a part of IAM",
    (iam) => userOf(iam, "ci").roles.push({ name: "Guard", statements: [{ Effect: "Deny", Action: ["iam:users:*"] }] }),
    (iam) => userOf(iam, "ci").roles.pop(),
    "ci",
  ],
  [
    "an agency ends later",
    (iam) => (iam.agencies[0].expiresAt = inDays(9)),
    (iam) => (iam.agencies[0].expiresAt = inDays(99)),
    "door",
  ],
  ["a mapping's claims change places", () => {}, (iam) => iam.identityProviders[0].rules[0].remote.reverse(), "sso"],
  [
    "a group that a provider can give comes to administer",
    (iam) => iam.identityProviders[0].rules.push({ local: [{ groups: "{0}" }], remote: [{ type: "groups" }] }),
    (iam) => ((iam.groups = ["dba"]), (iam.groupRoles.dba = [{ name: "te_admin" }])),
    "sso",
  ],
  [
    "an administrator gets another external id",
    (iam) => ((iam.identityProviders[1].ssoType = "iam_user_sso"), (userOf(iam, "ci").externalId = "a")),
    (iam) => (userOf(iam, "ci").externalId = "b"),
    "adfs",
  ],
])("the approval ends, with a gain, when %s", async (_, prepare, change, name) => {
  const iam = await fakeIam(account());
  prepare(iam);
  const again = await approve(iam);
  change(iam);
  expect(await again()).toMatchObject({ unapproved: [name], gains: [expect.stringContaining(`${name}: `)] });
});

test("the owner's next sign-in ends the approval of the last one", async () => {
  const iam = await fakeIam({ users: [{ name: "owner", isAccountOwner: true, lastLoginAt: inDays(-2) }] });
  const again = await approve(iam, { rules: { ownerActiveWithinDays: 30 } });
  expect((await again()).unapproved).toEqual([]);
  iam.users[0].lastLoginAt = inDays(-1);
  expect((await again()).unapproved).toEqual(["owner"]);
});

describe("an agency that trusts its own account", () => {
  const messageOf = async (iam) => (await review(iam)).findings.find(({ userName }) => userName === "self").message;

  test("names the users and groups that can assume it, and no others", async () => {
    const iam = await fakeIam(account());
    const forAgency = (id) => [
      { Effect: "Allow", Action: ["iam:agencies:assume"], Resource: { uri: [`/iam/agencies/${id}`] } },
    ];
    iam.groupRoles.developers.push({ name: "te_agency" });
    iam.users.push(
      { name: "named", roles: [{ name: "This", statements: forAgency("a-self") }] },
      { name: "elsewhere", roles: [{ name: "That", statements: forAgency("other") }] },
      { name: "gone", enabled: false, groups: ["developers"] },
    );
    expect(await messageOf(iam)).toContain(
      'It can be assumed by the group "developers", the user "dev", the user "named". Holds',
    );
  });

  test("loses its approval when more people can get an assuming group from a provider", async () => {
    const iam = await fakeIam(account());
    const condition = { type: "team", any_one_of: ["dev"] };
    iam.groupRoles.developers.push({ name: "te_agency" });
    iam.identityProviders = [
      { id: "sso", rules: [{ local: [{ group: { name: "developers" } }], remote: [condition] }] },
    ];
    const again = await approve(iam);
    condition.any_one_of.push("guests");
    expect(await again()).toMatchObject({
      unapproved: ["self"],
      gains: [
        'self: What it takes for the identity provider "sso" to get in has changed.',
        expect.stringMatching(/^sso: /),
      ],
    });
  });

  test("stays a finding without a fingerprint if the members are refused, which includeAll does not accept", async () => {
    const iam = await fakeIam({ ...account(), intercept: refusing(/groups\/.+\/users/) });
    const audit = await review(iam, { rules: { delegatedAdministrator: true } });
    expect(fingerprintsOf(audit)).toMatchObject({ "self delegatedAdministrator": undefined });
    expect(audit.scope.blindSpots[0]).toMatch(/agency "self", .* iam:users:listUsersForGroup/);
    expect((await failureOf(review(iam, { includeAll: true }))).code).toBe("FORBIDDEN");
  });
});

test.each([
  ["ci", 'the policy "Provisioning"', /OS-ROLE/, (body) => body.roles.forEach((role) => delete role.policy)],
  ["sso", "its issuer, audience or signing keys", /openid/, (body) => delete body.openid_connect_config.signing_key],
  ["sso", "its mapping", /mappings/, (body) => body.mappings.shift()],
  ["door", "the id of the account that it trusts", /agencies/, (body) => delete body.agencies[0].trust_domain_id],
])(
  "%s has no fingerprint without %s, and the warning and the comparison say so",
  async (name, what, pattern, damage) => {
    const iam = await fakeIam(account());
    const again = await approve(iam);
    iam.intercept = async ({ path, query, headers }) => {
      if (!pattern.test(path) || headers["x-whole"]) return undefined;
      const url = new URL(`${path}?${new URLSearchParams(query)}`, iam.authUrl);
      const body = await (
        await fetch(url, { headers: { "x-auth-token": headers["x-auth-token"], "x-whole": "1" } })
      ).json();
      damage(body);
      return { status: 200, body };
    };
    const { after, warnings, blindSpots } = await again();
    expect(after.findings.find(({ userName }) => userName === name)).not.toHaveProperty("fingerprint");
    expect(warnings).toContainEqual(
      expect.stringContaining(
        `"${name}" cannot be checked. Its finding has no fingerprint, because the audit could not read ${what}.`,
      ),
    );
    expect(blindSpots.join()).toContain(what.replace("the policy ", ""));
  },
);

describe("an exemption with a fingerprint", () => {
  async function reviewWith(fields) {
    const iam = await fakeIam({ users: [{ id: "1", name: "amy", groups: ["admin"] }] });
    const [{ fingerprint }] = (await review(iam)).findings;
    const exemptions = [{ name: "a label", fingerprint, reason: "Known", ...fields }];
    return review(iam, { rules: { ...ADMINISTRATORS, mfaMissing: true }, exemptions });
  }

  test.each([{}, { through: ["group:other"] }])(
    "and %j covers that finding, and no other of its user",
    async (fields) => {
      expect(await reviewWith(fields)).toMatchObject({
        findings: [{ rule: "mfaMissing" }],
        exempted: [{ rule: "administrator" }],
        warnings: [],
      });
    },
  );

  test.each([{ userId: "2" }, { kind: "agency" }, { rule: "mfaMissing" }])(
    "covers nothing if %j contradicts it",
    async (fields) => {
      expect(await reviewWith(fields)).toMatchObject({
        exempted: [],
        warnings: [expect.stringContaining('another finding, that of the user "amy" under the rule administrator')],
      });
    },
  );

  test("lapses", async () => {
    expect(await reviewWith({ until: "2020-01-01" })).toMatchObject({ exempted: [], lapsed: [{ name: "a label" }] });
  });

  test.each([
    ["v1:abc", "is not a whole fingerprint"],
    [`v2:${"0".repeat(32)}`, "is of a later release"],
  ])("of %s is refused", async (fingerprint, words) => {
    expect((await failureOf(reviewWith({ fingerprint }))).message).toContain(`exemptions.0.fingerprint: ${words}`);
  });
});

test("a provider gets a deleted user's approval only if that has no fingerprint, and then with a warning", async () => {
  const iam = await fakeIam({ users: [{ name: "owner" }, { name: "sso", groups: ["admin"] }] });
  const approval = {
    ...approvalOf((await review(iam)).findings[0]),
    userId: undefined,
    rule: "delegatedAdministrator",
  };
  iam.users.pop();
  iam.identityProviders = [account().identityProviders[0]];
  expect((await review(iam, { exemptions: [approval] })).findings).toMatchObject([{ kind: "identityProvider" }]);
  for (const rule of Object.keys(ADMINISTRATORS)) {
    const { findings, warnings } = await review(iam, { exemptions: [{ ...approval, rule, fingerprint: undefined }] });
    expect([findings, warnings[0]]).toEqual([
      [],
      expect.stringContaining("names no kind, and covers an identity provider"),
    ]);
  }
});

test("each finding can say in words what its approval covers", async () => {
  const { connection } = await fakeIam(account());
  const { findings } = await auditInDetail({ rules: RULES, connection }, recordingContext());
  const wordsOf = (name) => findings.find(({ subject }) => subject.name === name).details.map(({ words }) => words());
  expect(wordsOf("ci")).toEqual(['Holds "Provisioning" on the account. It allows iam:users:createUser.']);
  expect(wordsOf("owner")).toEqual(['Holds every right, through the group "admin".']);
  expect(wordsOf("door")).toEqual([
    'Lets in the account "PARTNER".',
    'Holds "Tenant Administrator" on the account.',
    "Has no end.",
  ]);
  expect(wordsOf("sso")).toContain('Has the audience "client-sso".');
});
