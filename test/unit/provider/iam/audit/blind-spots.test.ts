import { auditUsers, getUsers } from "../../../../../sdk";
import { auditOf } from "../../../../support/directory";
import { failureOf, inDays } from "../../../../support/helpers";
import { fakeIam } from "../../../../support/resources";

test.each([
  [{ rules: { passwordNeverExpires: true } }, ["expiry"]],
  [{ rules: { directGrant: true }, include: ["mfa"], passwordExpired: false }, ["expiry", "mfa", "roles"]],
  [{ rules: { delegationNeverExpires: true }, isAdmin: false }, ["roles", "delegations"]],
])("%j asks the server's side about %j", async (args, topics) => {
  const { scope } = await auditOf({ blindSpots: async (_, asked) => asked }, args);
  expect(scope.blindSpots).toEqual(topics);
});

test("default rules that the server cannot answer are named, unless they were switched off", async () => {
  expect((await auditOf({}, {})).scope.blindSpots).toEqual([
    expect.stringContaining("for inactiveDays, accessKeyOlderThanDays and accessKeyUnusedDays,"),
  ]);
  const extraRules = { inactiveDays: false, accessKeyOlderThanDays: false, accessKeyUnusedDays: false };
  const { scope, warnings } = await auditOf({}, { extraRules });
  expect([Object.keys(scope), warnings]).toEqual([["endpoint", "filters"], []]);
});

test("a review of administrators names the server's delegations, until a rule has checked them", async () => {
  const blindSpots = async (rules) =>
    (await auditOf({}, { rules: { administrator: true, ...rules } })).scope.blindSpots;
  for (const rules of [{}, { delegationNeverExpires: true }])
    expect(await blindSpots(rules)).toEqual([
      expect.stringMatching(/identity providers, trusts and application credentials.*delegatedAdministrator/),
    ]);
  expect(await blindSpots({ delegatedAdministrator: true })).toBeUndefined();
});

test("MFA that the server cannot show is unknown, and not missing", async () => {
  const { findings } = await auditOf({}, { rules: { mfaMissing: true } });
  expect(findings).toMatchObject([{ rule: "mfaMissing", message: expect.stringMatching(/^MFA is unknown/) }]);
});

test("details without an access mode are named where a rule turns on it", async () => {
  const users = [
    { name: "keyed", loginProtection: "vmfa", accessKeys: [{ id: "K", createdAt: inDays(-1) }] },
    { name: "unprotected" },
    { name: "fine", loginProtection: "vmfa" },
    { name: "disabled", enabled: false },
  ];
  const iam = await fakeIam({ users });
  const audit = async (rules) => {
    const { findings, scope } = await auditUsers({ rules, connection: iam.connection });
    return [findings.map(({ message }) => message), scope.blindSpots.filter((one) => one.includes("use the console"))];
  };
  expect(await audit({ consoleUserHasAccessKey: true })).toEqual([[expect.stringMatching(/^Has console/)], []]);
  iam.intercept = ({ path }) => (path.includes("OS-USER/users") ? { status: 200, body: { user: {} } } : undefined);
  expect(await audit({ consoleUserHasAccessKey: true })).toEqual([
    [expect.stringMatching(/^May have console/)],
    [expect.stringContaining('whether "keyed" may')],
  ]);
  expect((await audit({ mfaMissing: true }))[1]).toEqual([expect.stringContaining('whether "unprotected" may')]);
});

test("no users at all is an error for an audit without filters", async () => {
  const { connection } = await fakeIam({ users: [] });
  for (const args of [{}, { excludeNames: [], name: undefined }])
    expect((await failureOf(auditUsers({ ...args, connection }))).code).toBe("INCOMPLETE_LIST");
  expect((await auditUsers({ nameRegex: "^dev-", connection })).users).toEqual([]);
  expect((await getUsers({ connection })).users).toEqual([]);
});
