import { makesAdmin } from "../../../../../provider/iam/directory/otc/policies";
import { getUser, getUsers } from "../../../../../sdk";
import { failureOf } from "../../../../support/helpers";
import { fakeIam } from "../../../../support/resources";

const GRANTS = /role-assignments/;
const changing = (iam, pattern, change) => {
  iam.intercept = async ({ path, query, headers }) => {
    if (!pattern.test(path) || headers["x-unchanged"]) return undefined;
    const url = new URL(`${path}?${new URLSearchParams(query)}`, iam.authUrl);
    const reply = await fetch(url, { headers: { "x-auth-token": headers["x-auth-token"], "x-unchanged": "1" } });
    return { status: 200, body: change(await reply.json(), query) };
  };
};

test("a role comes with its scope and its group, and an administrator with the reasons", async () => {
  const roles = [
    { name: "te_admin", scopeName: "eu-de" },
    { name: "readonly", scope: "enterpriseProject", scopeName: "ep-1" },
  ];
  const groupRoles = {
    ops: [{ name: "readonly", scope: "allProjects" }, { name: "te_agency" }],
    other: [{ name: "secu_admin" }],
  };
  const users = [{ name: "a", groups: ["ops"], roles }, { name: "b" }, { name: "c", groups: ["other"] }];
  const { connection } = await fakeIam({ users, groupRoles });
  const [a, b] = (await getUsers({ include: ["roles"], connection })).users;
  expect(a.roles).toStrictEqual([
    { name: "readonly", displayName: "Tenant Guest", scope: "allProjects", group: "ops" },
    { name: "readonly", displayName: "Tenant Guest", scope: "enterpriseProject", scopeName: "ep-1" },
    { name: "te_admin", displayName: "Tenant Administrator", scope: "project", scopeName: "eu-de" },
    { name: "te_agency", displayName: "Agent Operator", scope: "domain", group: "ops" },
  ]);
  expect(a).toMatchObject({ isAdmin: true, adminReasons: ['Holds "Tenant Administrator" on the project "eu-de".'] });
  expect([b.roles, b.isAdmin, b.adminReasons]).toEqual([[], false, undefined]);
  expect(await getUser({ name: "a", include: ["roles"], connection })).toEqual(a);
});

test("the owner and the members of admin are administrators, whatever roles the API shows for that group", async () => {
  const users = [
    { name: "member", groups: ["admin"], enabled: false },
    { name: "other" },
    { name: "owner", isAccountOwner: true },
  ];
  const { connection } = await fakeIam({ users, groupRoles: {}, hidesDisabledUsers: true });
  expect((await getUsers({ isAdmin: true, connection })).names).toEqual(["member", "owner"]);
  expect((await getUsers({ isAdmin: false, connection })).users).toEqual([expect.not.objectContaining({ roles: [] })]);
});

test.each([
  [["*", "*:*:*", "iam:*:*", "IAM:*", "identity:*", "i*:*:*", "::", "*:*:create*"], true],
  [["iam:users:createUser", "iam:permissions:grant*", "iam:*:*User", "iam:groups:"], true],
  [["iam:*:get*", "iam:users:listUsers", "iam:*:check*", "*:*:list*", "::Get"], false],
  [["*:*:get*", "*:*:head*", "*:*:describe*", "*:*:download*", "*:*:*list*", "iam:*:head*", "iam:*:*get*"], false],
  [["*:servers:*", "*:*:createServer", "*:*:*Bucket*", "iam:quotas:*", "iam:tokens:*", "*:*:(", "*:*:.*"], false],
  [["*:*:g*", "*:users:*", "*:*:*User", "*:*:SET*", "*:*:*Policy", "*:mfa:unbind*", "*:create*", "*:*:re*"], true],
  [["iam:newType:*", "iam:*:enable*", "iam:users:lockUser"], true],
  [["identity:assume role", "iam:tokens:assume", "iam:agencies:assume"], false],
  [["ecs:*:*", "WebScan:*:*", "ims:*:*", "e*:*:*", "*s:*:*"], false],
])("each of %j makes an administrator: %s", (actions, expected) => {
  const verdict = (action) => makesAdmin({ name: "x", policy: { Statement: [{ Effect: "Allow", Action: [action] }] } });
  expect(actions.filter((action) => (verdict(action) !== undefined) !== expected)).toEqual([]);
});

test.each([
  [[{ Effect: "Allow", Action: ["iam:*:*"], Condition: { Bool: { "g:MFAPresent": ["true"] } } }], "It allows iam:*:*"],
  [
    [
      { Effect: "Allow", Action: ["*"] },
      { Effect: "Deny", Action: ["iam:*:*"] },
    ],
    "It allows *",
  ],
  [[{ Effect: "Allow", NotAction: ["ecs:*:*"] }], "It allows *"],
  [undefined, "Its policy cannot be read"],
  [[{ Effect: "Deny", Action: ["*"] }], undefined],
])("in doubt the answer is yes: %j", (Statement, reason) => {
  expect(makesAdmin({ name: "x", policy: { Statement } })).toBe(reason);
});

test("roleName takes a name or a display name, which must exist even if nobody is left", async () => {
  const { connection } = await fakeIam();
  const holders = async (roleName, rest = {}) => (await getUsers({ roleName, ...rest, connection })).names;
  expect(await holders("secu_admin")).toEqual(["account-owner", "break-glass", "dba", "ops-oncall"]);
  expect(await holders("Security Administrator")).toEqual(await holders("secu_admin"));
  expect(await holders("Deployer", { isAdmin: false })).toEqual(["backup-job"]);
  expect(await holders("te_agency")).toEqual([]);
  expect(await failureOf(holders("deployer", { name: "nobody" }))).toMatchObject({
    code: "ROLE_NOT_FOUND",
    message: expect.stringContaining('Did you mean "Deployer"?'),
  });
});

test("requests grow with the grants, not with users or projects", async () => {
  const groups = ["a", "b", "c"];
  const users = Array.from({ length: 1000 }, (_, index) => ({ name: `user-${index}`, groups: [groups[index % 3]] }));
  const onProjects = Array.from({ length: 40 }, (_, index) => ({ name: "readonly", scopeName: `project-${index}` }));
  const iam = await fakeIam({ users, groupRoles: Object.fromEntries(groups.map((name) => [name, onProjects])) });
  const result = await getUsers({ include: ["roles"], isAdmin: false, connection: iam.connection });
  expect(result.users.map(({ roles }) => roles.length)).toEqual(Array(1000).fill(40));
  expect(iam.requests.filter(({ query }) => query.scope === "project").map(({ query }) => query.page)).toEqual([
    "1",
    "2",
    "3",
  ]);
  expect(iam.requests.length).toBeLessThan(25);
});

describe("grants that cannot all be read are an error", () => {
  const roles = Array.from({ length: 60 }, (_, index) => ({ name: "readonly", scopeName: `project-${index}` }));

  test.each([
    ["a page is short of the total", (body) => ({ ...body, total_num: body.total_num + 1 }), "INCOMPLETE_LIST"],
    ["the total changes", (body, { page }) => ({ ...body, total_num: body.total_num - (page - 1) }), "INCOMPLETE_LIST"],
    ["a total comes without its rows", ({ total_num }) => ({ total_num }), "INCOMPLETE_LIST"],
    ["there is no total", ({ role_assignments }) => ({ role_assignments }), "INVALID_RESPONSE"],
    [
      "a scope is of a new kind",
      () => ({ total_num: 1, role_assignments: [{ user: { id: "1" }, role: { id: "r" }, scope: { new: {} } }] }),
      "INVALID_RESPONSE",
    ],
    [
      "a role is unknown",
      () => ({
        total_num: 1,
        role_assignments: [{ user: { id: "1" }, role: { id: "r" }, scope: { domain: { id: "d" } } }],
      }),
      "UNSUPPORTED",
    ],
  ])("%s", async (_, change, code) => {
    const iam = await fakeIam({ users: [{ name: "a", roles }] });
    changing(iam, GRANTS, change);
    expect((await failureOf(getUsers({ isAdmin: false, connection: iam.connection }))).code).toBe(code);
  });

  test.each([
    [GRANTS, "iam:permissions:listRoleAssignments"],
    [/roles$/, "iam:roles:listRoles"],
    [/groups\//, "iam:users:listUsersForGroup"],
  ])("a 403 at %s", async (pattern, action) => {
    const { connection } = await fakeIam({
      intercept: ({ path }) => (pattern.test(path) ? { status: 403 } : undefined),
    });
    expect((await failureOf(getUsers({ isAdmin: false, connection }))).message).toContain(action);
  });
});

test.each([
  ["a list of system roles that is cut", /^\/v3\/roles$/, (body) => ({ ...body, roles: [] })],
  [
    "one grant that is not in a list",
    GRANTS,
    (body) => (body.total_num === 1 ? { ...body, role_assignments: body.role_assignments[0] } : body),
  ],
  [
    "a grant to an agency",
    GRANTS,
    ({ role_assignments, total_num }) => ({
      total_num: total_num + 1,
      role_assignments: [
        ...role_assignments,
        { agency: { id: "x" }, role: { id: "unknown" }, scope: { domain: { id: "d" } } },
      ],
    }),
  ],
])("%s changes nothing", async (_, pattern, change) => {
  const iam = await fakeIam();
  const list = async () => (await getUsers({ include: ["roles"], connection: iam.connection })).users;
  const expected = await list();
  changing(iam, pattern, change);
  expect(await list()).toEqual(expected);
});

describe("a total may count the page or the whole, and an empty page may have no list", () => {
  const LISTS = { role_assignments: "total_num", roles: "total_number" };
  const restyled = (countsPage) => (body) => {
    const [key, total] = Object.entries(LISTS).find(([key]) => key in body);
    return {
      [key]: body[key].length > 0 ? body[key] : undefined,
      [total]: countsPage ? body[key].length : body[total],
    };
  };

  test.each([true, false].flatMap((countsPage) => [0, 1, 50, 51, 100, 300, 301].map((size) => [size, countsPage])))(
    "%i grants of as many policies, with the page counted: %s",
    async (size, countsPage) => {
      const roles = Array.from({ length: size }, (_, index) => ({ name: `policy-${index}` }));
      const iam = await fakeIam({ users: [{ name: "a", roles }] });
      changing(iam, /role-assignments|OS-ROLE/, restyled(countsPage));
      const { connection } = iam;
      expect((await getUser({ name: "a", include: ["roles"], connection })).roles).toHaveLength(size);
      // Nobody is left to hold it, so it must be found in the list of policies.
      const roleName = roles.at(-1)?.name ?? "readonly";
      expect((await getUsers({ name: "nobody", roleName, connection })).users).toEqual([]);
    },
  );
});

test.each([
  ["pages on", (all, page) => ({ status: 200, body: { roles: all.slice((page - 1) * 300, page * 300) } }), "role-300"],
  ["ignores the page", (all) => ({ status: 200, body: { roles: all.slice(0, 300) } }), "role-299"],
  ["refuses", (all, page) => ({ status: page > 1 ? 400 : 200, body: { roles: all.slice(0, 300) } }), "role-299"],
])("after 300 system roles, a server that %s is read as far as it goes", async (_, reply, roleName) => {
  const all = Array.from({ length: 301 }, (_, index) => ({ id: `${index}`, name: `role-${index}` }));
  const intercept = ({ path, query }) => (path === "/v3/roles" ? reply(all, Number(query.page ?? 1)) : undefined);
  const { connection } = await fakeIam({ intercept });
  expect((await getUsers({ roleName, connection })).users).toEqual([]);
});

test("a group that a grant names and the list lacks still makes its members administrators", async () => {
  const iam = await fakeIam({
    users: [{ name: "a", groups: ["ops"] }, { name: "b" }],
    groupRoles: { ops: [{ name: "secu_admin" }] },
  });
  changing(iam, /^\/v3\/groups$/, () => ({ groups: [] }));
  expect((await getUsers({ isAdmin: true, connection: iam.connection })).names).toEqual(["a"]);
});

test("grants are read without the names of projects, and where the enterprise scope is refused", async () => {
  const roles = [
    { name: "readonly", scopeName: "eu-de" },
    { name: "te_admin", scope: "enterpriseProject", scopeName: "ep" },
  ];
  const intercept = ({ path, query }) =>
    path === "/v3/projects" ? { status: 403 } : query.scope === "enterprise_project" ? { status: 400 } : undefined;
  const { connection } = await fakeIam({ users: [{ name: "a", roles }], intercept });
  expect(await getUser({ name: "a", include: ["roles"], connection })).toMatchObject({
    isAdmin: true,
    roles: [{ scopeName: expect.stringMatching(/^[0-9a-f]{32}$/) }, { scopeName: "ep" }],
  });
});
