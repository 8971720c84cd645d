// An account on the fake, and the ways in which its access can grow after it was approved.
import { ADMINISTRATORS } from "./approvals";

const OLD = "2020-01-01T00:00:00Z";
const LONG_PATTERN = `^(${Array.from({ length: 30 }, (_, index) => `team-${index}`).join("|")})$`;
export const jwks = (...names) => JSON.stringify({ keys: names.map((n) => ({ kty: "RSA", kid: "k", e: "AQAB", n })) });

export const RULES = { ...ADMINISTRATORS, accessKeyOlderThanDays: 90, policyMinimumLength: 14 };

export const account = () => ({
  users: [
    { id: "u-owner", name: "owner", isAccountOwner: true },
    { id: "u-ci", name: "ci", roles: [{ name: "Provisioning", actions: ["iam:users:createUser"] }] },
    { id: "u-ops", name: "ops", roles: [{ name: "te_admin", scopeName: "eu-de" }] },
    { id: "u-dev", name: "dev", groups: ["developers"], accessKeys: [{ id: "AK1", createdAt: OLD }] },
  ],
  groupRoles: { developers: [{ name: "Compute", actions: ["ecs:*:*"], scope: "allProjects" }] },
  agencies: [
    { id: "a-door", name: "door", trustedAccount: "PARTNER", roles: [{ name: "te_admin" }] },
    { id: "a-self", name: "self", trustedAccount: "OTC-FAKE-ACCOUNT", roles: [{ name: "te_admin" }] },
  ],
  identityProviders: [
    {
      id: "sso",
      signingKey: jwks("one"),
      rules: [
        { local: [{ user: { name: "{0}" } }], remote: [{ type: "email" }, { type: "staff", any_one_of: ["yes"] }] },
        { local: [{ group: { name: "admin" } }], remote: [{ type: "team", any_one_of: [LONG_PATTERN], regex: true }] },
      ],
    },
    {
      id: "adfs",
      protocol: "saml",
      signingKey: "TUlJQw==",
      rules: [{ local: [{ user: { name: "{0}" }, group: { name: "admin" } }], remote: [{ type: "UserName" }] }],
    },
  ],
  policy: { password: { minimumLength: 12 } },
});

export const userOf = (iam, name) => iam.users.find((user) => user.name === name);
const sso = (iam) => iam.identityProviders[0];

/** Each has the change, whose approval it ends, and how its gain reads. */
export const WIDENINGS = [
  [
    "an agency trusts another account",
    (iam) => (iam.agencies[0].trustedAccount = "STRANGER"),
    ["door"],
    'door: Now lets in the account "STRANGER". Before, it was the account "PARTNER".',
  ],
  [
    "an administrator's policy also allows everything",
    (iam) => userOf(iam, "ci").roles[0].actions.push("*:*:*"),
    // It can then also assume the agency that trusts its own account.
    ["ci", "self"],
    'ci: The policy "Provisioning" now allows *:*:*.',
  ],
  [
    "te_admin moves from one project to the whole account",
    (iam) => (userOf(iam, "ops").roles = [{ name: "te_admin" }]),
    ["ops"],
    'ops: Gained the role "Tenant Administrator" on the account.',
  ],
  [
    "a custom policy takes the display name of an approved system role",
    (iam) =>
      (userOf(iam, "ops").roles = [{ name: "Tenant Administrator", actions: ["iam:users:*"], scopeName: "eu-de" }]),
    ["ops"],
    'ops: Gained the role "Tenant Administrator" on the project "eu-de".',
  ],
  [
    "the rule that names the user loses its condition",
    (iam) => sso(iam).rules[0].remote.pop(),
    ["sso"],
    'sso: Now has rule 1 of the mapping for "oidc": {"local":[{"user":{"name":"{0}"}}],"remote":[{"type":"email"}]}.',
  ],
  [
    "a long regular expression gains |.* at its end",
    (iam) => (sso(iam).rules[1].remote[0].any_one_of[0] += "|.*"),
    ["sso"],
    "team-29)$|.*",
  ],
  [
    "a provider gets another issuer",
    (iam) => (sso(iam).issuer = "https://other.example.com"),
    ["sso"],
    'sso: Now lets in the issuer "https://other.example.com".',
  ],
  [
    "a provider gets another audience",
    (iam) => (sso(iam).audience = "any"),
    ["sso"],
    'sso: Now accepts the audience "any".',
  ],
  [
    "a provider gets a second signing key of the same name",
    (iam) => (sso(iam).signingKey = jwks("one", "two")),
    ["sso"],
    'sso: Now trusts the signing key "k" with the digest',
  ],
  [
    "a provider gets another certificate",
    (iam) => (iam.identityProviders[1].signingKey = "TUlJRA=="),
    ["adfs"],
    "adfs: Now trusts the signing key with the digest",
  ],
  [
    "an accepted minimum length of 12 falls to 6",
    (iam) => (iam.policy.password.minimumLength = 6),
    ["OTC-FAKE-ACCOUNT"],
    "Shortest password: was 12 characters, now 6 characters.",
  ],
  [
    "a user with one accepted old key has a second one",
    (iam) => userOf(iam, "dev").accessKeys.push({ id: "AK2", createdAt: OLD }),
    ["dev"],
    "dev: Has the new access key AK2.",
  ],
  [
    "a policy that makes no administrator gains kms:*:*",
    (iam) => iam.groupRoles.developers[0].actions.push("kms:*:*"),
    [],
    'dev: The policy "Compute", held through the group "developers", now allows kms:*:*.',
  ],
  [
    "an administrator by a small policy also joins admin",
    (iam) => (userOf(iam, "ci").groups = ["admin"]),
    ["ci"],
    'ci: Joined the group "admin".',
  ],
  [
    "a user can now assume an agency that trusts its own account",
    (iam) => (userOf(iam, "dev").roles = [{ name: "te_agency" }]),
    ["self"],
    'self: Can now be assumed by the user "dev".',
  ],
];

/** What three months of ordinary work do to the account. */
export function useFor(iam, until) {
  for (const user of iam.users) {
    Object.assign(user, { lastLoginAt: until, passwordExpiresAt: new Date(+until + 90 * 86_400_000) });
    for (const key of user.accessKeys ?? []) key.lastUsedAt = until;
  }
}
