import { getUser, getUsers } from "../../../../../sdk";
import { failureOf } from "../../../../support/helpers";
import { fakeIam } from "../../../../support/resources";

const ALL = ["groups", "mfa", "accessKeys", "lastLogin"];
const crowd = (size, groups = 4) =>
  Array.from({ length: size }, (_, index) => ({
    name: `user-${index}`,
    enabled: index % 10 > 0,
    groups: [`group-${index % groups}`],
  }));
const pathsOf = (iam) => iam.requests.map(({ path }) => path);

test("each fact has its documented shape", async () => {
  const accessKeys = [
    { id: "B", createdAt: new Date("2026-01-01T00:00:00.123Z"), active: false },
    { id: "A", createdAt: new Date("2026-01-01"), lastUsedAt: new Date("2026-02-02") },
  ];
  const times = { createdAt: new Date("2025-03-04T05:06:07Z"), lastLoginAt: new Date("2026-03-04T05:06:07Z") };
  const users = [
    {
      name: "full",
      groups: ["z", "a"],
      mfaDevice: "serial",
      loginProtection: "SMS",
      accessKeys,
      ...times,
      isAccountOwner: true,
    },
    { name: "none" },
  ];
  const { connection } = await fakeIam({ users });
  expect((await getUsers({ include: ALL, connection })).users).toMatchObject([
    {
      groups: ["a", "z"],
      mfaDevice: "serial",
      loginProtection: "sms",
      accessKeys: [
        { id: "A", active: true, createdAt: "2026-01-01T00:00:00Z", lastUsedAt: "2026-02-02T00:00:00Z" },
        { id: "B", active: false, createdAt: "2026-01-01T00:00:00Z", lastUsedAt: null },
      ],
      createdAt: "2025-03-04T05:06:07Z",
      lastLoginAt: "2026-03-04T05:06:07Z",
      accessMode: "default",
      isAccountOwner: true,
    },
    { groups: [], mfaDevice: null, loginProtection: null, accessKeys: [], lastLoginAt: null, isAccountOwner: false },
  ]);
  expect((await getUsers({ include: ALL.toReversed(), connection })).id).toBe(
    (await getUsers({ include: ALL, connection })).id,
  );
});

test("only what is asked for is fetched, and only for those who pass the filters", async () => {
  const iam = await fakeIam({
    users: [
      { id: "2", name: "a" },
      { id: "1", name: "b" },
    ],
  });
  await getUsers({ excludeNames: ["b"], include: ["lastLogin"], connection: iam.connection });
  await getUsers({ name: "nobody", include: ALL, connection: iam.connection });
  expect(pathsOf(iam).filter((path) => !/^\/v3\/(users|auth\/tokens)$/.test(path))).toEqual(["/v3.0/OS-USER/users/2"]);
});

test.each([{}, { hidesDisabledUsers: true }, { pageSize: 1000 }])(
  "the groups and MFA of 1,000 users take under 20 requests on %j",
  async (habits) => {
    const iam = await fakeIam({ users: crowd(1000), ...habits });
    const { users } = await getUsers({ include: ["groups", "mfa"], connection: iam.connection });
    expect(Object.fromEntries(users.map(({ name, groups }) => [name, groups]))).toEqual(
      Object.fromEntries(iam.users.map(({ name, groups }) => [name, groups])),
    );
    expect(iam.requests.length).toBeLessThan(20);
  },
);

test("a few users among many groups are asked about one by one, page by page", async () => {
  const iam = await fakeIam({ users: crowd(60, 60), pageSize: 2 });
  iam.users[1].groups = ["a", "b", "c", "d", "e"];
  const { users } = await getUsers({ nameRegex: "^user-[01]$", include: ["groups"], connection: iam.connection });
  expect(users.map(({ groups }) => groups)).toEqual([["group-0"], ["a", "b", "c", "d", "e"]]);
  expect(pathsOf(iam).filter((path) => path.startsWith("/v3/groups/"))).toEqual([]);
});

test("a group must exist, by exactly its name, even when nobody passes the other filters", async () => {
  const { connection } = await fakeIam({
    groups: ["empty"],
    intercept: (request) => void (request.path === "/v3/groups" && (request.query = {})),
  });
  expect((await getUsers({ groupName: "empty", connection })).users).toEqual([]);
  expect((await failureOf(getUsers({ groupName: "Admin", name: "nobody", connection }))).code).toBe("GROUP_NOT_FOUND");
});

test("a truncated member list is an error", async () => {
  const body = { users: [{ id: "2" }, { id: "1" }], truncated: true };
  const { connection } = await fakeIam({
    intercept: ({ path }) => (path.startsWith("/v3/groups/") ? { status: 200, body } : undefined),
  });
  expect((await failureOf(getUsers({ groupName: "admin", connection }))).code).toBe("INCOMPLETE_LIST");
});

describe.each([
  ["groups", /^\/v3\/groups\//, "iam:users:listUsersForGroup"],
  ["mfa", /virtual-mfa-devices/, "iam:mfa:listVirtualMFADevices"],
  ["mfa", /login-protects/, "iam:users:listUserLoginProtects"],
  ["accessKeys", /credentials$/, "iam:credentials:listCredentials"],
  ["accessKeys", /credentials\//, "iam:credentials:getCredential"],
  ["lastLogin", /OS-USER\/users/, "iam:users:getUser"],
])("unknown is not no: %s at %s", (fact, pattern, permission) => {
  test.each([
    [403, "FORBIDDEN", permission],
    [404, "UNSUPPORTED", "does not offer"],
    [200, "INVALID_RESPONSE", "not what the API documents"],
  ])("%i", async (status, code, words) => {
    const { connection } = await fakeIam({
      intercept: ({ path }) => (pattern.test(path) ? { status, body: {} } : undefined),
    });
    expect(await failureOf(getUsers({ include: [fact], connection }))).toMatchObject({
      code,
      message: expect.stringContaining(words),
    });
  });
});

test("keys of someone else are not passed off as the user's", async () => {
  const iam = await fakeIam({
    users: [
      { id: "1", name: "a" },
      { id: "2", name: "caller", accessKeys: [{ id: "K", createdAt: new Date() }] },
    ],
  });
  iam.intercept = ({ query }) => void (query.user_id &&= "2");
  expect((await failureOf(getUser({ name: "a", include: ["accessKeys"], connection: iam.connection }))).code).toBe(
    "INVALID_RESPONSE",
  );
});

test.each(ALL)("a user deleted while %s is read is gone", async (fact) => {
  const iam = await fakeIam();
  iam.intercept = ({ path }) =>
    void (/groups|v3\.0/.test(path) && (iam.users = iam.users.filter(({ name }) => name !== "ci-deployer")));
  const { names } = await getUsers({ include: [fact], connection: iam.connection });
  expect(names).toHaveLength(11);
  expect(names).not.toContain("ci-deployer");
});

test("a key or a group deleted meanwhile is gone, and its user stays", async () => {
  const users = ["a", "b"].map((name) => ({ name, groups: ["g"], accessKeys: [{ id: name, createdAt: new Date() }] }));
  const iam = await fakeIam({ users });
  iam.intercept = ({ path }) => {
    if (path.endsWith("credentials/a")) users[0].accessKeys = [];
    if (path.startsWith("/v3/groups/")) for (const user of users) user.groups = [];
  };
  const result = await getUsers({ include: ["groups", "accessKeys"], connection: iam.connection });
  expect(result.users).toMatchObject([
    { groups: [], accessKeys: [] },
    { groups: [], accessKeys: [{ id: "b" }] },
  ]);
});
