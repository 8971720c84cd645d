import { renderTable } from "../../../../../cli/terminal";
import { compare } from "../../../../../provider/iam/compare";
import { changesOutlineOf } from "../../../../../provider/report/outline";
import { reportOf } from "../../../../../provider/report/report";
import { withoutNulls } from "../../../../../provider/plugin/nulls";
import * as plugin from "../../../../../provider/plugin/report";
import { compareResults, getUsers, renderReport } from "../../../../../sdk";
import { approve, review } from "../../../../support/approvals";
import { failureOf } from "../../../../support/helpers";
import { fakeIam } from "../../../../support/resources";
import { account, userOf } from "../../../../support/widenings";

const allow = (...Action) => ({ Effect: "Allow", Action });
const deny = (...Action) => ({ Effect: "Deny", Action });
const onlyIn = (...regions) => ({ Condition: { StringEquals: { "g:ProjectName": regions } } });

async function edit(before, after) {
  const iam = await fakeIam({ users: [{ name: "amy", roles: [{ name: "P", statements: before }] }] });
  const again = await approve(iam);
  iam.users[0].roles[0].statements = after;
  return (await again()).changes.map(({ field, isGain }) => [field, isGain]);
}

test.each([
  [[allow("ecs:*:get")], [allow("ecs:*:get", "kms:*:get")]],
  [[allow("ecs:servers:get")], [allow("ecs:*:g*")]],
  [[allow("ecs:*:*"), deny("ecs:*:delete")], [allow("ecs:*:*")]],
  [
    [allow("ecs:*:*"), deny("ecs:*:*")],
    [allow("ecs:*:*"), deny("ecs:*:delete")],
  ],
])("a policy from %j to %j is a gain, and the way back is a change that is none", async (less, more) => {
  expect(await edit(less, more)).toEqual([["permissions", true]]);
  expect(await edit(more, less)).toEqual([["permissions", false]]);
});

test.each([
  [[{ ...allow("ecs:*:*"), ...onlyIn("eu-de") }], [allow("ecs:*:*")]],
  [
    [{ ...allow("obs:*:*"), Resource: ["obs:*:*:bucket:a"] }],
    [{ ...allow("obs:*:*"), Resource: ["obs:*:*:bucket:b"] }],
  ],
  [[allow("*:*:get*")], [allow("ecs:*:get*")]],
  [[allow("ecs:*:get")], [allow("ECS:*:get")]],
])("a policy from %j to %j cannot be shown to be narrower in either direction", async (one, other) => {
  for (const changes of [await edit(one, other), await edit(other, one)])
    expect(changes).toEqual([["permissions", true]]);
});

test.each([
  [[allow("a:b:c", "d:e:f")], [allow("d:e:f"), { Effect: "allow", Action: "a:B:C", Sid: "x", Condition: null }]],
  [[{ ...allow("a:b:c"), ...onlyIn("x", "y") }], [{ ...onlyIn("y", "x"), ...allow("a:b:c", "a:b:c") }]],
])("%j and %j are the same policy", async (one, other) => {
  expect(await edit(one, other)).toEqual([]);
});

test("losing a policy that denies is a gain, and losing Tenant Guest is none", async () => {
  const roles = [
    { name: "P", actions: ["ecs:*:*"] },
    { name: "Guard", statements: [deny("ecs:*:delete")] },
    { name: "readonly" },
  ];
  const iam = await fakeIam({ users: [{ name: "amy", roles }] });
  const again = await approve(iam);
  roles.length = 1;
  expect(await again()).toMatchObject({
    gains: ['amy: Lost the role "Guard" on the account. It denied actions that another role may allow.'],
    others: ['amy: Lost the role "Tenant Guest" on the account.'],
  });
});

test("a policy that nobody holds shows under the account", async () => {
  const idle = [{ name: "Edited", actions: ["ecs:*:get"] }, { name: "Old" }];
  const iam = await fakeIam({ users: [{ name: "amy" }], groups: ["idle"], groupRoles: { idle } });
  const again = await approve(iam);
  idle[0].actions.push("kms:*:*");
  idle[1].name = "New";
  expect(await again()).toMatchObject({
    gains: ['OTC-FAKE-ACCOUNT: The policy "Edited" now allows kms:*:*.'],
    others: ['OTC-FAKE-ACCOUNT: The policy "New" is new.', 'OTC-FAKE-ACCOUNT: The policy "Old" is gone.'],
  });
});

test("a provider gains only what its mapping gives, and a mapping that loses a rule is a gain", async () => {
  const iam = await fakeIam(account());
  const [sso] = iam.identityProviders;
  sso.rules.push({ local: [{ groups: "team-{0}" }], remote: [{ type: "team" }] });
  const again = await approve(iam);
  iam.groupRoles.developers.push({ name: "readonly" });
  expect((await again()).changes).toMatchObject([{ name: "dev" }]);
  sso.rules.pop();
  expect((await again()).gains).toContainEqual(expect.stringContaining("sso: No longer has rule 3"));
});

test.each([true, false])(
  "with includeAll %s, a change knows its group's grant and its new administrator",
  async (includeAll) => {
    const users = [{ name: "amy", groups: ["ops"] }, { name: "bea", groups: ["ops", "admin"] }, { name: "cleo" }];
    const iam = await fakeIam({ users, groupRoles: {} });
    const read = () => review(iam, { includeAll, include: ["groups"] });
    const before = await read();
    iam.groupRoles.ops = [{ name: "te_admin" }];
    users[2].groups = ["ops"];
    const { changes, hasAccess } = compare(before, await read());
    const roles = changes.filter(({ field }) => field === "roles");
    expect([
      hasAccess,
      ...roles.map(({ name, group, isNewAdministrator }) => [name, group?.name, isNewAdministrator]),
    ]).toEqual([includeAll, ["amy", "ops", true], ["bea", "ops", false], ["cleo", undefined, true]]);
  },
);

describe("without includeAll", () => {
  async function changesOf(change, args = { rules: { administrator: true } }) {
    const iam = await fakeIam(account());
    const before = await review(iam, args);
    change(iam);
    return compareResults(before, await review(iam, args)).changes;
  }

  test("an administrator who also joins admin is a gain", async () => {
    expect(await changesOf((iam) => (userOf(iam, "ci").groups = ["admin"]))).toMatchObject([
      { name: "ci", isGain: true, message: 'New reason for being an administrator: Is a member of the group "admin".' },
    ]);
  });

  test("a fingerprint that moves for no reason that the results show is a gain", async () => {
    expect(await changesOf((iam) => userOf(iam, "ci").roles[0].actions.push("*:*:*"))).toMatchObject([
      { name: "ci", field: "fingerprint", isGain: true },
    ]);
  });

  test("no result has the canonical data, and every format says what went unseen", async () => {
    const iam = await fakeIam(account());
    const [plain, whole] = [await review(iam), await review(iam, { includeAll: true })];
    expect(plain).not.toHaveProperty("access");
    const words = "These gains can go unseen: edits to policies";
    const formats = (since) => [
      String(compareResults(since, whole).blindSpots),
      renderTable(changesOutlineOf(reportOf(whole, { since })), Infinity),
      ...["markdown", "csv", "html"].map((format) => renderReport(whole, format, { since })),
    ];
    for (const text of formats(plain))
      expect(text).toMatch(new RegExp(`${words}.* The earlier result lacks .*--include-all`));
    for (const text of formats(whole)) expect(text).not.toContain(words);
    expect(compareResults(whole, whole)).toStrictEqual({ changes: [], notCompared: [] });
  });

  test("isAdmin that only one result omits is not compared", async () => {
    const { connection } = await fakeIam();
    const [whole, omitted] = await Promise.all(
      [[], ["isAdmin"]].map((omitFields) => getUsers({ include: ["roles"], omitFields, connection })),
    );
    for (const comparison of [compareResults(whole, omitted), compareResults(omitted, whole)])
      expect(comparison).toMatchObject({ changes: [], notCompared: ["isAdmin"] });
  });
});

describe("includeAll", () => {
  test("reads every fact whatever the rules are, and gives the same result again", async () => {
    const iam = await fakeIam();
    const read = () => review(iam, { rules: { groupMissing: true }, includeAll: true, asOf: "2027-01-01" });
    const audit = await read();
    expect(audit).toMatchObject({ delegations: expect.any(Array), policy: iam.policy, access: { version: 1 } });
    const disabled = audit.users.find(({ enabled }) => !enabled);
    for (const field of ["groups", "roles", "loginProtection", "accessKeys", "lastLoginAt"])
      expect(disabled).toHaveProperty(field);
    iam.users.reverse();
    iam.groupRoles = Object.fromEntries(Object.entries(iam.groupRoles).reverse());
    expect(await read()).toEqual(audit);
  });

  test.each([/agencies/, /login-policy/, /OS-ROLE/, /openid/, /credentials/])(
    "fails if %s is refused",
    async (pattern) => {
      const iam = await fakeIam({
        intercept: ({ path }) => (pattern.test(path) ? { status: 403, body: {} } : undefined),
      });
      expect((await failureOf(review(iam, { rules: { groupMissing: true }, includeAll: true }))).code).toBe(
        "FORBIDDEN",
      );
    },
  );

  test("keeps its data on the way through the plugin", async () => {
    const iam = await fakeIam(account());
    const again = await approve(iam);
    iam.groupRoles.developers[0].actions.push("kms:*:*");
    const { before: since, after: result } = await again();
    expect((await plugin.renderReport(withoutNulls({ result, since, format: "markdown" }))).report).toContain(
      "now allows kms",
    );
  });

  test("refuses damaged data, and does without that of a later release", async () => {
    const audit = await review(await fakeIam(account()), { includeAll: true });
    const withAccess = (access) => ({ ...audit, access: { ...audit.access, ...access } });
    for (const data of ["{", audit.access.data.replace(/"role":0/, '"role":999')])
      expect(() => compareResults(withAccess({ data }), audit)).toThrow("The earlier result has damaged data");
    expect(compareResults(audit, withAccess({ version: 2, data: "" })).blindSpots).toEqual([
      expect.stringContaining("upgrade the package"),
    ]);
  });
});
