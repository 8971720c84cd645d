import * as audit from "../../../../../provider/iam/audit";
import { RULES, takesNumber } from "../../../../../provider/iam/schema/audit";
import { auditUsers } from "../../../../../sdk";
import { demoUsers } from "../../../../../sdk/testing";
import { failureOf, inDays, recordingContext } from "../../../../support/helpers";
import { fakeIam } from "../../../../support/resources";

const asOf = new Date("2027-01-01T12:00:00Z");
const day = (offset) => inDays(offset, +asOf);
const lines = (findings) => findings.map(({ userName, rule, message }) => `${userName} ${rule}: ${message}`);
const keys = (...ids) => ids.map((id) => ({ id, createdAt: day(-1) }));
const demo = () => fakeIam({ users: demoUsers(asOf) });

test("the default rules on the demo account", async () => {
  const { findings, exempted, users } = await auditUsers({ asOf, connection: (await demo()).connection });
  expect(lines(findings)).toEqual([
    "auditor inactiveDays: Last signed in on 2026-08-24.",
    "backup-job accessKeyOlderThanDays: Access key FAKEBACKUP0000000001 was created on 2026-06-15.",
    "backup-job accessKeyUnusedDays: Access key FAKEBACKUP0000000001 was created on 2026-06-15 and never used.",
    "break-glass mfaMissing: Logins need no second factor.",
    "break-glass inactiveDays: Created on 2025-11-27 and never signed in.",
    "ci-deployer accessKeyOlderThanDays: Access key FAKEDEPLOY0000000001 was created on 2025-12-17.",
    "dba passwordExpiresWithinDays: The password expires on 2027-01-04.",
    "dev-backend passwordExpiresWithinDays: The password expires on 2027-01-10.",
    "ops-oncall passwordExpiresWithinDays: The password expires on 2027-01-13.",
    "ops-oncall mfaMissing: An MFA device is bound, but login protection is off.",
    "support passwordExpired: The password expired on 2026-12-28.",
  ]);
  expect([exempted.length, users.length]).toEqual([0, 12]);
});

test("tomorrow gives the same result", async () => {
  const { connection } = await demo();
  expect(await auditUsers({ asOf: day(1), connection })).toEqual(await auditUsers({ asOf, connection }));
});

test.each([
  [{ passwordExpired: true }, { passwordExpiresAt: day(0) }, { passwordExpiresAt: new Date(+asOf + 1000) }],
  [{ passwordExpiresWithinDays: 7 }, { passwordExpiresAt: day(7) }, { passwordExpiresAt: day(0) }],
  [{ passwordNeverExpires: true }, {}, { passwordExpiresAt: day(9) }],
  [{ mfaMissing: true }, { accessMode: "console" }, { accessMode: "programmatic" }],
  [{ inactiveDays: 30 }, { createdAt: day(-31) }, { createdAt: day(-30) }],
  [
    { accessKeyOlderThanDays: 0 },
    { accessKeys: [{ id: "a", createdAt: day(-1) }] },
    { accessKeys: [{ id: "b", createdAt: day(-1), active: false }] },
  ],
  [
    { accessKeyUnusedDays: 5 },
    { accessKeys: [{ id: "a", createdAt: day(-9), lastUsedAt: day(-6) }] },
    { accessKeys: [{ id: "b", createdAt: day(-4) }] },
  ],
  [{ administrator: true }, { roles: [{ name: "secu_admin" }] }, { roles: [{ name: "readonly" }] }],
  [{ directGrant: true }, { roles: [{ name: "readonly" }] }, { groups: ["developers"] }],
  [{ groupMissing: true }, {}, { groups: ["any"] }],
  [{ ownerHasAccessKey: true }, { isAccountOwner: true, accessKeys: keys("a") }, { accessKeys: keys("b") }],
  [
    { ownerActiveWithinDays: 7 },
    { isAccountOwner: true, lastLoginAt: day(-7) },
    { isAccountOwner: true, lastLoginAt: day(-8) },
  ],
  [
    { multipleAccessKeys: true },
    { accessKeys: keys("a", "b") },
    { accessKeys: [...keys("c"), { ...keys("d")[0], active: false }] },
  ],
  [{ consoleUserHasAccessKey: true }, { accessKeys: keys("a") }, { accessKeys: keys("b"), accessMode: "programmatic" }],
  [{ passwordWeak: true }, { passwordStrength: "low" }, {}],
])("%j finds the breach, and spares its neighbour and the disabled", async (rules, breach, fine) => {
  const users = [
    { name: "breach", ...breach },
    { name: "fine", ...fine },
    { name: "disabled", ...breach, enabled: false },
  ];
  const { findings } = await auditUsers({
    rules,
    asOf,
    omitFields: ["passwordExpiresAt", "enabled"],
    connection: (await fakeIam({ users })).connection,
  });
  expect(findings).toMatchObject([{ rule: Object.keys(rules)[0], userName: "breach" }]);
});

test("a rule fetches what it needs and no more", async () => {
  const iam = await demo();
  const lookUps = () => iam.requests.filter(({ path }) => path.startsWith("/v3.0"));
  await auditUsers({ rules: { passwordExpired: true, mfaMissing: false }, connection: iam.connection });
  expect(lookUps()).toEqual([]);
  await auditUsers({ rules: { mfaMissing: true }, connection: iam.connection });
  // Two lists, and the details of the four enabled users without login protection.
  expect(lookUps()).toHaveLength(6);
});

test("a last login that the server does not give is not taken for never", async () => {
  const { connection } = await fakeIam({
    intercept: ({ path }) => (path.includes("OS-USER/users") ? { status: 200, body: { user: {} } } : undefined),
  });
  expect((await failureOf(auditUsers({ rules: { inactiveDays: 9 }, connection }))).code).toBe("UNSUPPORTED");
});

test("exemptions move findings, lapse, and warn when they match nobody", async () => {
  const exemptions = [
    { name: "break-glass", reason: "sealed" },
    { name: "ops-oncall", rule: "mfaMissing", reason: "new phone", until: "2027-01-02" },
    { name: "dba", reason: "on leave", until: asOf },
    { name: "nobody", reason: "typo" },
  ];
  const context = recordingContext();
  const { findings, exempted } = await audit.auditUsers(
    { groupName: "admin", exemptions, asOf, connection: (await demo()).connection },
    context,
  );
  expect(findings.map(({ userName, rule }) => `${userName} ${rule}`)).toEqual([
    "dba passwordExpiresWithinDays",
    "ops-oncall passwordExpiresWithinDays",
  ]);
  expect(exempted).toMatchObject([
    { userName: "break-glass", rule: "mfaMissing", reason: "sealed" },
    { userName: "break-glass", rule: "inactiveDays", reason: "sealed" },
    { userName: "ops-oncall", rule: "mfaMissing", reason: "new phone", until: "2027-01-02T00:00:00Z" },
  ]);
  expect(context.lines.warn).toEqual([
    expect.stringContaining('"dba" lapsed'),
    expect.stringContaining('"nobody" matches no'),
  ]);
});

test("the demo account has something for every rule", async () => {
  const rules = Object.fromEntries(RULES.map((rule) => [rule, takesNumber(rule) ? 30 : true]));
  const iam = await demo();
  const { agencies, identityProviders } = await fakeIam();
  Object.assign(iam, { agencies, identityProviders });
  const { findings } = await auditUsers({ rules, asOf, connection: iam.connection });
  expect(new Set(findings.map(({ rule }) => rule))).toEqual(new Set(RULES));
  expect(lines(findings.filter(({ userName, rule }) => userName === "ci-deployer" && /^(adm|dir)/.test(rule)))).toEqual(
    [
      'ci-deployer administrator: Holds "User provisioning" on the account. It allows iam:users:createUser.',
      'ci-deployer directGrant: Holds without a group: "User provisioning" on the account.',
    ],
  );
});

test("the owner's rule asks for the keys of the owner alone", async () => {
  const iam = await demo();
  await auditUsers({ rules: { ownerHasAccessKey: true }, connection: iam.connection });
  expect(iam.requests.filter(({ path }) => path.endsWith("/credentials"))).toHaveLength(1);
});

test.each([{ ownerHasAccessKey: true }, { ownerActiveWithinDays: 9 }, { passwordWeak: true }])(
  "%j is an error where the server does not say",
  async (rules) => {
    const { connection } = await fakeIam({
      users: [{ name: "quiet" }],
      intercept: ({ path }) => (path.includes("OS-USER/users") ? { status: 200, body: { user: {} } } : undefined),
    });
    expect((await failureOf(auditUsers({ rules, connection }))).message).toContain('"quiet"');
  },
);

test("an approval lapses on its date, and cannot be borrowed by a namesake", async () => {
  const admin = (id, name) => ({ id, name, groups: ["admin"] });
  const iam = await fakeIam({ users: [admin("1", "approved")] });
  const context = recordingContext();
  const unapproved = async (at, approval = {}) => {
    const exemptions = [{ name: "approved", rule: "administrator", reason: "On call", until: day(9), ...approval }];
    const args = { rules: { administrator: true }, exemptions, asOf: at, connection: iam.connection };
    return (await audit.auditUsers(args, context)).findings.map(({ userId }) => userId);
  };
  expect([await unapproved(day(8)), await unapproved(day(9))]).toEqual([[], ["1"]]);
  iam.users.push(admin("2", "approved"));
  expect([await unapproved(asOf), await unapproved(asOf, { userId: "1" })]).toEqual([["1", "2"], ["2"]]);
  const warnings = context.lines.warn.filter((one) => one.startsWith("The exemption"));
  expect(warnings).toEqual([expect.stringContaining("lapsed"), expect.stringContaining("Add userId")]);
  iam.users[0].groups = [];
  expect(await unapproved(asOf)).toEqual(["2"]);
});

test.each(["userName password domainName", "accessKey secretKey domainId"])(
  "with %s, the scope names the account and the filters, and no time or credential",
  async (settings) => {
    const { authUrl, credentials } = await demo();
    const connection = { authUrl, ...Object.fromEntries(settings.split(" ").map((key) => [key, credentials[key]])) };
    const { scope } = await auditUsers({ groupName: "admin", name: undefined, asOf, connection });
    expect(scope).toEqual({
      endpoint: authUrl.replace("/v3", ""),
      accountId: credentials.domainId,
      accountName: credentials.domainName,
      filters: { groupName: "admin" },
      blindSpots: expect.any(Array),
    });
    expect(Object.keys(scope.filters)).toEqual(["groupName"]);
  },
);

test("extraRules changes the default rules, or the named ones", async () => {
  const { connection } = await demo();
  const extraRules = { administrator: true, inactiveDays: 30, mfaMissing: false, passwordExpired: undefined };
  expect((await auditUsers({ extraRules, connection })).rules).toMatchObject({ ...extraRules, passwordExpired: true });
  const error = await failureOf(
    auditUsers({ rules: { mfaMissing: true }, extraRules: { mfaMissing: false }, connection }),
  );
  expect(error.message).toContain("switches every rule off");
});

test("false switches off a rule that takes days, which the result then lacks", async () => {
  const { connection } = await demo();
  const { rules, findings } = await auditUsers({ extraRules: { inactiveDays: false }, asOf, connection });
  expect(Object.keys(rules)).not.toContain("inactiveDays");
  expect([rules.accessKeyUnusedDays, findings.length]).toEqual([90, 9]);
  const off = auditUsers({ rules: { inactiveDays: 9 }, extraRules: { inactiveDays: false }, connection });
  expect((await failureOf(off)).message).toContain("switches every rule off");
  const on = auditUsers({ extraRules: { inactiveDays: true }, connection });
  expect((await failureOf(on)).message).toContain("extraRules.inactiveDays: expected a number, or false");
});
