import * as audit from "../../provider/iam/audit";
import { auditUsers } from "../../sdk";
import { demoUsers } from "../../sdk/testing";
import { failureOf, inDays, recordingContext } from "../support/helpers";
import { fakeIam } from "../support/resources";

const asOf = new Date("2027-01-01T12:00:00Z");
const day = (offset) => inDays(offset, +asOf);
const lines = (findings) => findings.map(({ userName, rule, message }) => `${userName} ${rule}: ${message}`);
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
