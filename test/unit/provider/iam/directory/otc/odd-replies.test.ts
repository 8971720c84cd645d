// What Open Telekom Cloud may send, by its documentation and its users' reports.
import dns from "node:dns";
import { auditUsers, getUser, getUsers } from "../../../../../../sdk";
import { failureOf, inDays, listings } from "../../../../../support/helpers";
import { fakeIam, rawServer } from "../../../../../support/resources";

const ALL = ["groups", "mfa", "accessKeys", "lastLogin", "email"];
const replying = (pattern, body) => ({
  intercept: ({ path }) => (pattern.test(path) ? { status: 200, body } : undefined),
});

/** The fake under the cloud's host name, which resolves to loopback for this test. */
async function fakeCloud(options) {
  const iam = await fakeIam(options);
  jest
    .spyOn(dns, "lookup")
    .mockImplementation((_host, _options, done) => process.nextTick(done, null, [{ address: "127.0.0.1", family: 4 }]));
  const authUrl = iam.authUrl.replace("127.0.0.1", "iam.eu-de.otc.t-systems.com");
  return { iam, connection: { ...iam.connection, authUrl, insecure: true } };
}

describe("the cloud's own hosts", () => {
  test("get only the parameters that their docs list, also after a result of one row", async () => {
    const { iam, connection } = await fakeCloud();
    await getUser({ name: "dba", include: ALL, connection });
    await auditUsers({
      groupName: "auditors",
      passwordExpiresWithinDays: 90,
      domainName: "otc-fake-account",
      connection,
    });
    const parameters = new Set(iam.requests.flatMap(({ query }) => Object.keys(query)));
    expect([...parameters].sort()).toEqual([
      "domain_id",
      "enabled",
      "name",
      "nocatalog",
      "password_expires_at",
      "user_id",
    ]);
  });

  test.each([
    [false, [{}]],
    [true, [{}, { enabled: "false" }]],
  ])("send no user twice, with hidesDisabledUsers %s", async (hidesDisabledUsers, queries) => {
    const { iam, connection } = await fakeCloud({ hidesDisabledUsers });
    expect((await getUsers({ connection })).users).toHaveLength(12);
    expect(listings(iam).map(({ query }) => query)).toEqual(queries);
  });
});

test.each(["userName password domainName", "accessKey secretKey domainId"])(
  "with %s, a domain is named rightly or not at all",
  async (keys) => {
    const { authUrl, credentials } = await fakeIam();
    const connection = { authUrl, ...Object.fromEntries(keys.split(" ").map((key) => [key, credentials[key]])) };
    const { domainId, domainName } = credentials;
    expect((await getUsers({ domainName, domainId, connection })).users).toHaveLength(12);
    expect((await failureOf(getUsers({ domainId: domainName, connection }))).message).toContain(
      "give it as domainName",
    );
    expect((await failureOf(getUsers({ domainName: domainId, connection }))).message).toContain("give it as domainId");
    expect((await failureOf(auditUsers({ domainName: "other", connection }))).code).toBe("WRONG_ACCOUNT");
    expect((await failureOf(getUsers({ domainName, domainId: "x", connection }))).code).toBe("INVALID_ARGUMENT");
  },
);

describe("an odd value", () => {
  const listOf = async (fields, args = {}) => {
    const users = [
      { id: "2", name: "odd", ...fields },
      { id: "1", name: "plain" },
    ];
    return getUsers({ ...args, connection: (await rawServer(() => ({ users }))).connection });
  };

  test.each([[["a", "b"]], [false], [7], [{ self: 1 }]])("%j in a side field is left out", async (value) => {
    const sides = ["email", "description", "pwd_strength", "default_project_id", "last_project_id", "links"];
    const { users } = await listOf({ ...Object.fromEntries(sides.map((key) => [key, value])), pwd_status: [value] });
    expect(users[0]).toStrictEqual({ id: "2", name: "odd", passwordExpiresAt: null });
  });

  test.each([
    ["pwd_status", { passwordChangeRequired: false }],
    ["enabled", {}],
    ["domain_id", {}],
    ["password_expires_at", {}],
  ])("in %s, which %j depends on, is an error that names the user", async (field, args) => {
    expect(await failureOf(listOf({ [field]: 7 }, args))).toMatchObject({
      code: "INVALID_RESPONSE",
      message: expect.stringContaining(`${field} for the user "odd"`),
    });
  });

  test("among the details fails only what depends on it", async () => {
    const user = { last_login_time: "yesterday", create_time: 5, access_mode: "programmatic", email: [] };
    const { connection } = await fakeIam({ users: [{ name: "odd" }], ...replying(/OS-USER\/users/, { user }) });
    expect((await auditUsers({ rules: { mfaMissing: true }, include: ["email"], connection })).findings).toEqual([]);
    expect((await failureOf(auditUsers({ rules: { inactiveDays: 9 }, connection }))).message).toContain(
      'last_login_time for the user "odd"',
    );
  });
});

test("a login protection of a new kind is other, and counts as MFA", async () => {
  const { connection } = await fakeIam({ users: [{ name: "a", loginProtection: "security_key" }] });
  expect(await auditUsers({ rules: { mfaMissing: true }, connection })).toMatchObject({
    findings: [],
    users: [{ loginProtection: "other" }],
  });
});

test("a login protection that cannot be read fails only a list that has its user", async () => {
  const users = ["odd", "plain"].map((name) => ({ id: name, name }));
  const login_protects = [{ user_id: "odd", enabled: true }];
  const { connection } = await fakeIam({ users, ...replying(/login-protects/, { login_protects }) });
  expect((await getUser({ name: "plain", include: ["mfa"], connection })).loginProtection).toBeNull();
  expect((await failureOf(getUsers({ include: ["mfa"], connection }))).message).toContain('the user "odd"');
});

test.each([
  [false, 1],
  [true, 2],
])("email is asked for only where the list lacks it, with hidesEmail %s", async (hidesEmail, lookUps) => {
  const iam = await fakeIam({ users: [{ name: "a", email: "a@example.com" }, { name: "b" }], hidesEmail });
  const emails = async (include) =>
    (await getUsers({ include, connection: iam.connection })).users.map(({ email }) => email);
  expect(await emails([])).toEqual([hidesEmail ? undefined : "a@example.com", undefined]);
  expect(await emails(["email"])).toEqual(["a@example.com", undefined]);
  expect(iam.requests.filter(({ path }) => path.includes("OS-USER"))).toHaveLength(lookUps);
});

test("a key without last_use_time fails only what needs it", async () => {
  const accessKeys = [
    { id: "OLD", createdAt: inDays(-100) },
    { id: "OFF", createdAt: inDays(-900), active: false },
  ];
  const { connection } = await fakeIam({
    users: [{ name: "a", accessKeys }],
    ...replying(/credentials\//, { credential: {} }),
  });
  const { findings, users } = await auditUsers({
    rules: { accessKeyOlderThanDays: 90, accessKeyUnusedDays: 200 },
    connection,
  });
  expect(findings).toMatchObject([{ rule: "accessKeyOlderThanDays" }]);
  expect(users[0]).not.toHaveProperty("accessKeys");
  for (const args of [
    { rules: { accessKeyUnusedDays: 90 } },
    { rules: { passwordExpired: true }, include: ["accessKeys"] },
  ]) {
    expect((await failureOf(auditUsers({ ...args, connection }))).message).toMatch(/key "O.." of "a" was last used/);
  }
});

test.each(["mfa", "accessKeys"])("a 404 for %s is not blamed on Keystone", async (fact) => {
  const { connection } = await fakeIam({
    intercept: ({ path }) => (path.startsWith("/v3.0") ? { status: 404 } : undefined),
  });
  expect(await failureOf(getUsers({ include: [fact], connection }))).toMatchObject({
    code: "UNSUPPORTED",
    message: expect.not.stringContaining("Keystone"),
  });
});
