import { reachOf, ruleTerms } from "../../../../../provider/iam/directory/stored-mapping";

const NAMES = ["admin", "Ops", "g-1"];
const reached = (kind, ...local) => NAMES.filter((name) => reachOf([{ local, remote: [] }])[kind].has(name));
const valueOf = (local, claim = {}) =>
  ruleTerms("oidc", [{ local: [local], remote: [{ type: "t", ...claim }] }])[0].value;

test.each([
  [{ user: { name: "{0}" } }, []],
  [{ group: { name: "ÓPS " } }, ["Ops"]],
  [{ group: { id: "g-1" } }, ["g-1"]],
  [{ groups: "sysadmin" }, []],
  [{ groups: `["ops", 'admin',]` }, ["admin", "Ops"]],
  [{ group_ids: '["g-1"]' }, ["g-1"]],
  [{ groups: "x-{1}" }, NAMES],
  [{ groups: "['ad' 'min']" }, NAMES],
  [{ groups: "['\\x61dmin']" }, NAMES],
  [{ groups: 'JSON:{{"name": "ops"}}' }, NAMES],
  [{ group: {} }, NAMES],
  [{ something: "new" }, NAMES],
  ["odd", NAMES],
])("%j may give the groups %j", (entry, names) => {
  expect(reached("groups", entry)).toEqual(names);
});

test("only a local user reaches those who exist, whatever the domain, and only projects reach roles", () => {
  expect(reached("users", { user: { name: "admin" } })).toEqual([]);
  expect(reached("users", { user: { name: "admin", type: "local" } })).toEqual(["admin"]);
  expect(reached("users", { user: { id: "{0}", type: "local", domain: { name: "Branch" } } })).toEqual(NAMES);
  expect(reached("roles", { projects: [{ name: "{0}", roles: [{ name: "admin" }] }] })).toEqual(["admin"]);
  expect(reached("roles", { projects_json: "{1}" })).toEqual(NAMES);
});

test("defaults and the order of sets are no part of a rule, and a condition's kind and an empty one are", () => {
  expect(
    valueOf(
      { groups: '[ "b", "a" ]', user: { type: "ephemeral", name: "n" } },
      { whitelist: ["y", "x"], regex: false },
    ),
  ).toBe(valueOf({ user: { name: "n" }, groups: '["a","b"]' }, { whitelist: ["x", "y"] }));
  const claims = [
    {},
    { any_one_of: [] },
    { any_one_of: ["x"] },
    { not_any_of: ["x"] },
    { any_one_of: ["x"], regex: true },
  ];
  expect(new Set(claims.map((claim) => valueOf({}, claim))).size).toBe(claims.length);
});
