import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { compareResults } from "../../../../../provider/iam/compare";
import { ROOT } from "../../../../../scripts/tools/machine";
import { auditUsers, getDelegations, getUsers } from "../../../../../sdk";
import { fakeIam } from "../../../../support/resources";

const listOf = (fields) => ({ users: [{ id: "1", name: "amy", ...fields }] });
const brief = ({ changes }) => changes.map(({ field, before, after, isGain }) => [field, before, after, isGain]);
const key = (id, rest) => ({ id, active: true, createdAt: "2026-01-01T00:00:00Z", lastUsedAt: null, ...rest });
const role = { name: "te_admin", displayName: "Tenant Administrator", scope: "project", scopeName: "web" };
const MAYBE = { adminReasons: ["The provider can give admin."] };

test("a newcomer, a grant, a rename and a user who was made again show as exactly that, gains first", async () => {
  const iam = await fakeIam({ users: ["amy", "bea", "cleo", "dan"].map((name) => ({ name, id: name })) });
  const read = () => getUsers({ include: ["groups", "roles", "lastLogin"], connection: iam.connection });
  const before = await read();
  iam.users[0].name = "amelia";
  iam.users[1].id = "bea-2";
  iam.users[2].roles = [{ name: "reader", actions: ["ecs:*:get"] }];
  iam.users[3].lastLoginAt = new Date();
  iam.users.push({ name: "zoe", id: "zoe" });
  const { changes, notCompared } = compareResults(before, await read());
  expect({ changes, notCompared }).toStrictEqual({
    changes: [
      { change: "added", id: "bea-2", name: "bea", isGain: true, message: "New user." },
      {
        change: "changed",
        id: "cleo",
        name: "cleo",
        field: "roles",
        after: '"reader" on the account',
        isGain: true,
        message: 'Gained the role "reader" on the account.',
      },
      { change: "added", id: "zoe", name: "zoe", isGain: true, message: "New user." },
      {
        change: "changed",
        id: "amy",
        name: "amelia",
        field: "name",
        before: "amy",
        after: "amelia",
        isGain: false,
        message: 'Name: was "amy", now "amelia".',
      },
      { change: "removed", id: "bea", name: "bea", isGain: false, message: "No longer listed." },
    ],
    notCompared: [],
  });
});

test.each([
  [{ enabled: false }, { enabled: true }, ["enabled", false, true]],
  [{ loginProtection: "sms" }, { loginProtection: null }, ["loginProtection", "sms", null]],
  [{ groups: ["b"] }, { groups: ["a", "b"] }, ["groups", undefined, "a"]],
  [{ groups: ["ops"] }, { groups: ["ops", "ops"] }, ["groups", undefined, "ops"]],
  [{ roles: [] }, { roles: [role] }, ["roles", undefined, '"Tenant Administrator" on the project "web"']],
  [{ accessKeys: [] }, { accessKeys: [key("K")] }, ["accessKeys", undefined, "K"]],
  [{ accessKeys: [key("K", { active: false })] }, { accessKeys: [key("K")] }, ["accessKeys", "K (inactive)", "K"]],
  [{ isAdmin: false }, MAYBE, ["isAdmin", false, "maybe"]],
  [MAYBE, { isAdmin: true }, ["isAdmin", "maybe", true]],
  [{ accessMode: "console" }, { accessMode: "default" }, ["accessMode", "console", "default"]],
])("from %j to %j is a gain, and the way back is none", (less, more, [field, before, after]) => {
  expect(brief(compareResults(listOf(less), listOf(more)))).toEqual([[field, before, after, true]]);
  expect(brief(compareResults(listOf(more), listOf(less)))).toEqual([[field, after, before, false]]);
});

test("use and order are no change", () => {
  const [before, after] = ["2026-01-01T00:00:00Z", "2026-02-02T00:00:00Z"].map((at) =>
    listOf({ lastLoginAt: at, lastProjectId: at, accessKeys: [key("K", { lastUsedAt: at })], groups: ["a", "b"] }),
  );
  after.users[0].groups.reverse();
  expect(compareResults(before, after)).toMatchObject({ changes: [], notCompared: [] });
});

test("another spelling of a time is no change, and another time is one", () => {
  const changesTo = (at) =>
    brief(compareResults(listOf({ passwordExpiresAt: "2027-01-01T10:00:00Z" }), listOf({ passwordExpiresAt: at })));
  expect(changesTo("2027-01-01T11:00:00+01:00")).toEqual([]);
  expect(changesTo("2027-04-01T10:00:00Z")).toEqual([
    ["passwordExpiresAt", "2027-01-01T10:00:00Z", "2027-04-01T10:00:00Z", false],
  ]);
});

test("a fact that only one side has is named, and is never a change", () => {
  const facts = { email: "a@example.com", groups: ["a"], isAdmin: true, loginProtection: "sms", roles: [role] };
  fc.assert(
    fc.property(fc.subarray(Object.keys(facts)), fc.subarray(Object.keys(facts)), (some, others) => {
      const [before, after] = [some, others].map((keys) => listOf(Object.fromEntries(keys.map((k) => [k, facts[k]]))));
      expect(compareResults(before, after)).toMatchObject({
        changes: [],
        notCompared: Object.keys(facts).filter((field) => some.includes(field) !== others.includes(field)),
      });
    }),
  );
});

test("an address that was taken off one user is a change, if the others show that addresses were read", () => {
  const bea = { id: "2", name: "bea", email: "b@example.com" };
  const [before, after] = [{ email: "a@example.com" }, {}].map((amy) => ({ users: [...listOf(amy).users, bea] }));
  expect(brief(compareResults(before, after))).toEqual([["email", "a@example.com", null, false]]);
});

describe("delegations and the policy", () => {
  const one = (kind, rest) => ({
    kind,
    id: "1",
    name: "d",
    party: "p",
    expiresAt: null,
    roles: [],
    isAdmin: false,
    ...rest,
  });
  const changesOf = (before, after) => compareResults({ delegations: [before] }, { delegations: [after] });

  test("are matched within their kind", () => {
    expect(changesOf(one("trust"), one("agency")).changes).toEqual([
      { change: "added", kind: "agency", id: "1", name: "d", isGain: true, message: "New. Lets in p." },
      { change: "removed", kind: "trust", id: "1", name: "d", isGain: false, message: "No longer listed." },
    ]);
  });

  test.each([
    ["agency", { expiresAt: "2027-01-01T00:00:00Z" }, { expiresAt: null }],
    ["agency", { party: "a" }, { party: "b" }],
    ["trust", { inactive: "ownerDisabled" }, {}],
    ["identityProvider", { mapping: ["Amy gets it."] }, { mapping: ["Everyone gets it."] }],
  ])("%s from %j to %j is a gain", (kind, before, after) => {
    expect(changesOf(one(kind, before), one(kind, after)).changes[0]).toMatchObject({ kind, isGain: true });
  });

  test("a trustee's new name is no gain", () => {
    expect(brief(changesOf(one("trust"), one("trust", { party: "q" })))).toEqual([["party", "p", "q", false]]);
  });

  test("a weaker policy is a gain, and never expiring is the weakest", () => {
    const audit = (password, rest) => ({ users: [], policy: { password, ...rest } });
    const comparison = compareResults(audit({ minimumLength: 8, validityDays: 90 }, { operationProtection: true }), {
      ...audit({ minimumLength: 12, validityDays: 0 }),
      delegations: [one("agency")],
    });
    expect(brief(comparison)).toEqual([
      ["password.validityDays", 90, 0, true],
      ["password.minimumLength", 8, 12, false],
    ]);
    expect(comparison.notCompared).toEqual(["delegations", "operationProtection"]);
  });
});

test("other accounts, filters and kinds are refused, and another order of the filters is not", async () => {
  const { connection } = await fakeIam();
  const audit = (filters) => auditUsers({ rules: { passwordExpired: true }, ...filters, connection });
  const [all, some] = [await audit({}), await audit({ excludeNames: ["dba", "support"] })];
  expect(() => compareResults(all, some)).toThrow('different filters, {} and {"excludeNames":["dba","support"]}');
  expect(compareResults(some, await audit({ excludeNames: ["support", "dba"] })).changes).toEqual([]);
  for (const other of [{ accountId: "other" }, { endpoint: "https://iam.example.com" }])
    expect(() => compareResults(all, { ...all, scope: { ...all.scope, ...other } })).toThrow("different accounts");
  expect(() => compareResults(listOf({ domainId: "other" }), all)).toThrow("different accounts");
  expect(() => compareResults(all, { delegations: [] })).toThrow("two of the same kind");
  expect(() => compareResults(all, {})).toThrow("after.users: is missing");
  expect(() => compareResults(Promise.resolve(all), all)).toThrow("Await it");
});

describe("an administrator's policy", () => {
  const policy = (action, name = "Deploy") => ({ name, actions: [action] });
  const [NARROW, WIDE, HARMLESS] = ["iam:users:createUser", "*:*:*", "ecs:*:get"];
  const reason = (action, name = "Deploy") => `Holds "${name}" on the account. It allows ${action}.`;

  async function changesOf(earlier, later) {
    const iam = await fakeIam({ users: [{ id: "1", name: "ci", ...earlier }] });
    const read = () => getUsers({ include: ["groups", "roles"], connection: iam.connection });
    const before = await read();
    Object.assign(iam.users[0], later);
    return brief(compareResults(before, await read()));
  }

  test.each([
    [NARROW, WIDE, [reason(NARROW), reason(WIDE), true]],
    [HARMLESS, WIDE, [undefined, reason(WIDE), true]],
    [WIDE, HARMLESS, [reason(WIDE), undefined, false]],
  ])("that goes from %s to %s is one change", async (before, after, change) => {
    expect(await changesOf({ groups: ["admin"], roles: [policy(before)] }, { roles: [policy(after)] })).toEqual([
      ["adminReasons", ...change],
    ]);
  });

  test.each([
    ["isAdmin", { roles: [policy(HARMLESS)] }, { roles: [policy(WIDE)] }],
    ["roles", { roles: [policy(NARROW)] }, { roles: [policy(NARROW), policy(WIDE, "More")] }],
    ["groups", { roles: [policy(NARROW)] }, { groups: ["admin"] }],
  ])("does not repeat a change of %s", async (field, earlier, later) => {
    const fields = (await changesOf(earlier, later)).map(([name]) => name);
    expect(fields).toContain(field);
    expect(fields).not.toContain("adminReasons");
  });

  test("is followed through a new display name, and is not compared with a result that has no reasons", () => {
    const holding = (displayName, action) =>
      listOf({
        isAdmin: true,
        roles: [{ name: "custom_1", displayName, scope: "domain" }],
        adminReasons: action && [reason(action, displayName)],
      });
    expect(compareResults(holding("A", NARROW), holding("B", NARROW)).changes).toEqual([]);
    expect(compareResults(holding("A", NARROW), holding("B", WIDE)).changes).toMatchObject([{ isGain: true }]);
    expect(compareResults(holding("A"), holding("A", WIDE))).toMatchObject({
      changes: [],
      notCompared: ["adminReasons"],
    });
  });

  test("is compared for an agency", async () => {
    const iam = await fakeIam({ users: [], agencies: [{ name: "a", trustedAccount: "P", roles: [policy(NARROW)] }] });
    const before = await getDelegations({ connection: iam.connection });
    iam.agencies[0].roles = [policy(WIDE)];
    expect(brief(compareResults(before, await getDelegations({ connection: iam.connection })))).toEqual([
      ["adminReasons", reason(NARROW), reason(WIDE), true],
    ]);
  });

  test("is compared with the reason that the first command saved", async () => {
    const saved = JSON.parse(readFileSync(join(ROOT, "test/fixtures/results/format-1-users.json"), "utf8"));
    const { id, name } = saved.users.find(({ adminReasons }) => adminReasons?.[0].includes(NARROW));
    const iam = await fakeIam();
    const user = Object.assign(
      iam.users.find((one) => one.name === name),
      { id },
    );
    const edits = async () => {
      const { users } = await getUsers({ include: ["roles"], connection: iam.connection });
      return compareResults(saved, { users }).changes.filter(({ field }) => field === "adminReasons");
    };
    expect(await edits()).toEqual([]);
    user.roles = user.roles.map((one) => ({ ...one, actions: [WIDE] }));
    expect(await edits()).toMatchObject([{ id, isGain: true }]);
  });
});

test.each(["automation", "admin"])("dropping a provider's condition on the group %s is one gain", async (name) => {
  const provider = (condition) => ({
    id: "ci",
    rules: [{ local: [{ group: { name } }], remote: [{ type: "repo", ...condition }] }],
  });
  const iam = await fakeIam({ identityProviders: [provider({ any_one_of: ["a"] })] });
  const read = () => getDelegations({ kinds: ["identityProvider"], connection: iam.connection });
  const before = await read();
  iam.identityProviders = [provider({})];
  expect(brief(compareResults(before, await read()))).toEqual([
    ["mapping", undefined, `Everyone at the provider gets the group "${name}".`, true],
    ["mapping", `Anyone whose "repo" is "a" gets the group "${name}".`, undefined, false],
  ]);
});
