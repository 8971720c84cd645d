// An account on a real Keystone, and the ways in which its access can grow after it was approved.
import { loadAccount, runSql } from "../../scripts/tools/keystone-account";
import { adminOf } from "./keystone";

const NAME = { type: "HTTP_X_NAME" };
const LONG_PATTERN = `^(${Array.from({ length: 30 }, (_, index) => `team-${index}`).join("|")}|ops)$`;
const inDefault = (id, rest = {}) => ({ id, domain: "default", ...rest });

export const rules = ({ staff = { any_one_of: ["staff"] }, pattern = LONG_PATTERN } = {}) => [
  { local: [{ user: { name: "{0}" } }], remote: [NAME, { type: "HTTP_X_GROUPS", ...staff }] },
  {
    local: [{ group: { name: "ops", domain: { id: "default" } } }],
    remote: [{ type: "HTTP_X_GROUPS", any_one_of: [pattern], regex: true }],
  },
];

/** The ids of Keystone's own roles are random. It ignores the case of a name, so "Admin" administers and has a fixed id. */
export const ACCOUNT = {
  domains: ["branch"],
  projects: [inDefault("web"), inDefault("shop")],
  roles: [{ name: "Admin" }, { name: "deploy" }, { name: "keys" }],
  users: ["amy", "bea", "dev"].map((id) => inDefault(id)),
  groups: [inDefault("ops", { members: ["bea"] }), inDefault("developers", { members: ["dev"] })],
  grants: [
    { user: "amy", role: "Admin", project: "web" },
    { group: "ops", role: "Admin", project: "shop" },
    { group: "developers", role: "deploy", project: "web" },
  ],
  providers: [inDefault("sso", { rules: rules() })],
};

/** Loads the account, and returns the API as the admin. */
export async function load(keystone, changes = {}) {
  await loadAccount(keystone, { ...ACCOUNT, ...changes });
  await runSql(keystone, "INSERT INTO idp_remote_ids (idp_id, remote_id) VALUES ('sso', 'https://sso.example.com')");
  return (await adminOf(keystone)).api;
}

export const remap = (api, changed) => api("PATCH", "/OS-FEDERATION/mappings/sso", { mapping: { rules: changed } });

/** Each has the change, whose approvals it ends, and how its gain reads. */
export const WIDENINGS = [
  [
    "admin moves from one project to the system",
    async (api) => {
      await api("DELETE", "/projects/web/users/amy/roles/Admin");
      await api("PUT", "/system/users/amy/roles/Admin");
    },
    ["amy"],
    'amy: Gained the role "Admin" on the system.',
  ],
  [
    "an administrator also joins an administering group",
    (api) => api("PUT", "/groups/ops/users/amy"),
    ["amy"],
    'amy: Joined the group "ops".',
  ],
  [
    "an administering role implies another",
    (api) => api("PUT", "/roles/Admin/implies/keys"),
    ["amy", "bea", "sso"],
    'amy: The role "Admin" now implies "keys".',
  ],
  [
    "a role that makes no administrator implies another",
    (api) => api("PUT", "/roles/deploy/implies/keys"),
    [],
    'dev: The role "deploy", held through the group "developers", now implies "keys".',
  ],
  [
    "the rule that names the user loses its condition",
    (api) => remap(api, rules({ staff: {} })),
    ["sso"],
    'sso: Now has rule 1 of the mapping for "mapped"',
  ],
  [
    "a long regular expression gains |.* at its end",
    (api) => remap(api, rules({ pattern: `${LONG_PATTERN}|.*` })),
    ["sso"],
    "|ops)$|.*",
  ],
  [
    "a provider gets another issuer",
    (api) =>
      api("PATCH", "/OS-FEDERATION/identity_providers/sso", { identity_provider: { remote_ids: ["https://other"] } }),
    ["sso"],
    'sso: Now lets in the issuer "https://other".',
  ],
];
