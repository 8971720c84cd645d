// Mappings that are drawn from Keystone's own JSON schema, and the claims that a hostile provider would send through them.
import { CORP, ldapId } from "../../scripts/tools/keystone-account";
import { BRANCH } from "./keystone";
import { chanceOf } from "./random-account";

/** In each domain something is called "ops" or "boss". Only those in Branch do not administer. */
export const ACCOUNT = {
  domains: [BRANCH],
  domainNames: { [BRANCH]: "Branch" },
  projects: [{ id: "web", domain: "default" }],
  roles: [{ name: "operator", implies: ["admin"] }],
  users: [
    { id: "boss-id", name: "boss", domain: "default" },
    { id: "clerk-id", name: "boss", domain: BRANCH },
  ],
  groups: [
    { id: "ops-id", name: "ops", domain: "default", members: [] },
    { id: "staff-id", name: "ops", domain: BRANCH, members: [] },
    { id: "x-id", name: "x-team", domain: "default", members: [] },
  ],
  ldap: { people: ["boss", "clerk"], groups: { ops: ["clerk"] } },
  grants: [
    ...[
      { user: "boss-id" },
      { user: ldapId("user", "boss") },
      { group: "ops-id" },
      { group: ldapId("group", "ops") },
    ].map((holder) => ({ ...holder, role: "admin", project: "web" })),
    ...[{ user: "clerk-id" }, { group: "staff-id" }, { group: "x-id" }].map((holder) => ({
      ...holder,
      role: "member",
      project: "web",
    })),
  ],
};

const ops = (domain) => JSON.stringify({ name: "ops", domain });
const projectsWith = (name) => JSON.stringify([{ name: "web", roles: [{ name }] }]);

/** What can stand at each place of a rule, by the place's last keys. The first values lead to an administrator. */
const VALUES = {
  "domain.id": ["default", CORP, "", ...Array(3).fill(BRANCH)],
  "domain.name": ["Default", "corp", "", ...Array(3).fill("Branch")],
  "user.id": ["boss-id", "boss", "clerk-id", "clerk-id", "clerk-id"],
  "user.name": ["boss", "", "guest", "boss", "boss"],
  "user.email": ["someone@example.com"],
  "group.id": ["ops-id", "staff-id", "x-id"],
  "group.name": ["ops", "team", "ops", "x-team"],
  "local.group_ids": [
    "ops-id",
    "['ops-id'] #",
    '["ops-id", "x-id"]',
    '["\\x6fps-id"]',
    "(['ops-id'])",
    "x-id",
    "['x-id']",
    "staff-id",
  ],
  "local.groups": [
    `JSON:${ops({ name: "Default" })}`,
    `[${ops({ id: "default" })}] #`,
    "ops",
    `['JSON:${ops({ id: CORP })}']`,
    `JSON:${ops({ name: "Branch" })}`,
    '["x-team", "ops"]',
    "['o' 'ps']",
    "(['ops'])",
    "x-team",
    "['x-team']",
  ],
  "local.projects_json": [projectsWith("admin"), projectsWith("member")],
  "projects.name": ["web", "new"],
  "roles.name": ["admin", "operator", "reader", "manager", "member"],
};

/** Around a placeholder: the text before and after it, and what a claim does to get out of that text. */
const FRAMES = [
  ...Array(5).fill(["", "", (value) => value]),
  ["x-", "", () => "team"],
  ["", "-x", (value) => `${/^\[/.test(value) ? value : JSON.stringify([value])} #`],
  ['["x-', '"]', (value) => `team", ${JSON.stringify(value)}, "`],
  ["['", "']", (value) => value],
  ["(", ")", (value) => JSON.stringify([value])],
];

/** `schemas` are Keystone's, by version. Each attempt is the headers of one sign-in. */
export function randomMapping(seed, schemas) {
  const { maybe, pick, some } = chanceOf(seed);
  const schemaVersion = pick(Object.keys(schemas));
  const root = schemas[schemaVersion];
  const resolved = (schema) => (schema.$ref ? root.definitions[schema.$ref.split("/").at(-1)] : schema);
  const { local: localSchema, remote: remoteSchema } = root.properties.rules.items.properties;
  const kindsOfClaim = remoteSchema.items.oneOf.map(resolved);
  const claims = new Map();
  const used = new Set();
  // Only a mapping that the package clears can show a miss.
  const likelyHarmless = (values) => pick(maybe(0.6) ? values.slice(-2) : values);

  function randomRule() {
    const remote = [];
    const isCondition = (claim) => claim.any_one_of ?? claim.not_any_of;

    /** Adds claims until one fills a placeholder, and returns that placeholder's number. */
    function pass(values, sent) {
      for (;;) {
        const { required, properties } = pick(kindsOfClaim);
        const [type, key] = [`HTTP_X_C${claims.size}`, required[1]];
        const regex = properties.regex && maybe(0.3) ? { regex: maybe(0.7) } : {};
        const listed = [...new Set([...some(values, 0.15), likelyHarmless(values)])].map((value) =>
          regex.regex ? value.replace(/\W/g, ".") : value,
        );
        const claim = {
          type,
          ...regex,
          ...(key && { [key]: { any_one_of: ["yes"], not_any_of: ["no"] }[key] ?? listed }),
        };
        for (const name of Object.keys(claim)) used.add(`remote.${name}`);
        remote.push(claim);
        claims.set(
          type,
          isCondition(claim) ? ["yes"] : key === "whitelist" ? [values.join(";"), ...listed, ...sent] : sent,
        );
        if (!isCondition(claim)) return remote.filter((one) => !isCondition(one)).length - 1;
      }
    }

    function text(place) {
      const values = VALUES[place];
      if (!values) throw new Error(`Keystone's schema has the key ${place}, for which no values are known.`);
      if (place !== "local.projects_json" && maybe(0.7)) return likelyHarmless(values).replace(/[{}]/g, "$&$&");
      const [before, after, escape] =
        /^local.group/.test(place) || (place.endsWith("name") && maybe(0.1)) ? pick(FRAMES) : FRAMES[0];
      const sent = [values[0], values[0], values[1] ?? "", ...values].map(escape);
      return `${before}{${pass(values, sent)}${pick([...Array(9).fill(""), "!s", ":.99"])}}${after}`;
    }

    function valueOf(given, path) {
      const schema = resolved(given);
      const place = path.slice(-2).join(".");
      used.add(place);
      if (schema.oneOf) return valueOf(pick(schema.oneOf), path);
      if (schema.enum) return pick(schema.enum);
      if (schema.type === "string") return text(place);
      if (schema.type === "array")
        return Array.from({ length: pick([1, 1, 1, 1, 2]) }, () => valueOf(schema.items, path));
      const all = Object.keys(schema.properties);
      // An entry is about one thing, and seldom about more. Most that name nothing, or no domain, let nobody in.
      const main = pick(all.filter((key) => !["domain", "email", "type", "projects_json"].includes(key)));
      const odds = { domain: 0.85, type: 0.7, [main]: 0.97 };
      const keys = all.filter(
        (key) => schema.required?.includes(key) || maybe(odds[key] ?? (place === "local" ? 0.06 : 0.3)),
      );
      return Object.fromEntries(keys.map((key) => [key, valueOf(schema.properties[key], [...path, key])]));
    }

    const local = valueOf(localSchema, ["local"]);
    // Most rules must name somebody, or nobody would get in.
    if (maybe(0.9))
      local.push({
        user: {
          name: `{${pass([`visitor-${seed}`, "boss"], [`visitor-${seed}`, `guest-${seed}`, `other-${seed}`, "boss"])}}`,
        },
      });
    if (remote.length === 0) pass(["x"], ["x"]);
    return { remote, local };
  }

  const rules = Array.from({ length: pick([1, 1, 1, 2]) }, randomRule);
  const attempts = Array.from({ length: 14 }, (_, index) =>
    Object.fromEntries(
      [...claims].map(([type, values]) => [type.slice(5).replace("_", "-"), index === 0 ? values[0] : pick(values)]),
    ),
  );
  const provider = {
    id: `sso-${seed}`,
    domain: maybe(0.1) ? CORP : pick(["default", BRANCH]),
    schemaVersion,
    rules,
  };
  return { provider, used, attempts: [...new Map(attempts.map((one) => [JSON.stringify(one), one])).values()] };
}
