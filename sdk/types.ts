// Generated from provider/iam/schema by `npm run generate`. Do not edit.

/** Bounds that must all hold. A time without a zone is UTC. */
export interface TimeComparison {
  /** Before this time. */
  lt?: Date | string;
  /** At or before this time. */
  lte?: Date | string;
  /** After this time. */
  gt?: Date | string;
  /** At or after this time. */
  gte?: Date | string;
  /** At exactly this time. */
  eq?: Date | string;
  /** At any other time. */
  neq?: Date | string;
}

/** Which account to read, and how to sign in. The default comes from config and the environment. */
export interface Connection {
  /** The IAM or Keystone endpoint, with or without `/v3`. */
  authUrl?: string;
  /** Where to read the users, if not at `authUrl`, which is then only for signing in. */
  identityEndpoint?: string;
  /** `eu-de`, `eu-nl` or `eu-ch2`, in place of `authUrl`. */
  region?: string;
  /** The name of an entry in `clouds.yaml`. */
  cloud?: string;
  /** A token that was already issued. */
  token?: string;
  /** The user who signs in. */
  userName?: string;
  /** That user's id, in place of the name. Open Telekom Cloud needs it with `passcode`. */
  userId?: string;
  /** That user's password. */
  password?: string;
  /** A TOTP code to go with the password. It works once. */
  passcode?: string;
  /** The account (domain) to read. */
  domainName?: string;
  /** The id of the account (domain) to read. */
  domainId?: string;
  /** The domain that the user belongs to, if not `domainName`. */
  userDomainName?: string;
  /** The id of the domain that the user belongs to. */
  userDomainId?: string;
  /** The project to scope a Keystone token to. Open Telekom Cloud needs none. */
  projectName?: string;
  /** The id of that project. */
  projectId?: string;
  /** The domain of that project, if not the user's. */
  projectDomainName?: string;
  /** The id of the domain of that project. */
  projectDomainId?: string;
  /** Ask Keystone for a system-scoped token. */
  systemScope?: boolean;
  /** A Keystone trust to sign in under, in place of any other scope. */
  trustId?: string;
  /** The access key (AK) of a permanent or temporary key pair. */
  accessKey?: string;
  /** The secret key (SK) of that pair. */
  secretKey?: string;
  /** The security token of a temporary key pair. */
  securityToken?: string;
  /** An agency to assume after signing in. */
  agencyName?: string;
  /** The name or id of the account that created the agency, whose users are then read. */
  agencyDomainName?: string;
  /** The id of a Keystone application credential. */
  applicationCredentialId?: string;
  /** The name of a Keystone application credential, together with its user. */
  applicationCredentialName?: string;
  /** The secret of that application credential. */
  applicationCredentialSecret?: string;
  /** The OpenID Connect identity provider, as IAM names it. */
  identityProvider?: string;
  /** An OpenID Connect ID token. */
  idToken?: string;
  /** A file that holds the ID token. Each call reads it afresh. */
  idTokenFile?: string;
  /** The certificates to trust in place of Node's own: a path or PEM text. */
  cacertFile?: string;
  /** A client certificate: a path or PEM text. */
  cert?: string;
  /** The unencrypted private key of that certificate: a path or PEM text. */
  key?: string;
  /** Skip certificate checks and allow plain http to any host. */
  insecure?: boolean;
  /** The time that one request may take, from connecting to its last byte. The default is 60. */
  timeoutSeconds?: number;
  /** How often a failed request is retried. The default is 5. */
  maxRetries?: number;
}

/** Which users to list. Filters combine with AND. */
export interface GetUsersArgs {
  /** Only users of this account (domain). */
  domainId?: string;
  /** Only users of the account (domain) of this name. */
  domainName?: string;
  /** Only enabled, or only disabled users. The default is both. */
  enabled?: boolean;
  /** Only users of exactly this name. */
  name?: string;
  /** Compares the expiry: `"lt:2027-01-31T00:00:00Z"` or `{ gte, lt }`. "Never" matches no comparison. */
  passwordExpiresAt?: string | TimeComparison;
  /** Not yet expired, and expiring within this many days. */
  passwordExpiresWithinDays?: number;
  /** With `passwordExpiresWithinDays`: also those past due. */
  includeExpired?: boolean;
  /** Only expired passwords. False selects the others. */
  passwordExpired?: boolean;
  /** Only passwords that never expire. False selects the others. */
  passwordNeverExpires?: boolean;
  /** Only users who must change their password. False selects the others. */
  passwordChangeRequired?: boolean;
  /** Only names in which this JavaScript regular expression finds a match. */
  nameRegex?: string;
  /** Exact names to leave out, such as emergency accounts. */
  excludeNames?: readonly string[];
  /** Only members of this group, which must exist. */
  groupName?: string;
  /** Only administrators. False selects the others. */
  isAdmin?: boolean;
  /** Only holders of this role or policy, by its name or display name. It must exist. */
  roleName?: string;
  /** Facts to add to each user, at the cost of more requests. */
  include?: readonly ("groups" | "mfa" | "accessKeys" | "lastLogin" | "email" | "roles")[];
  /** Fields to leave out of each user, such as `email`. Filters still see them. */
  omitFields?: readonly (
    | "domainId"
    | "enabled"
    | "description"
    | "email"
    | "passwordExpiresAt"
    | "passwordChangeRequired"
    | "passwordStrength"
    | "defaultProjectId"
    | "lastProjectId"
    | "links"
    | "groups"
    | "mfaDevice"
    | "loginProtection"
    | "accessKeys"
    | "lastLoginAt"
    | "createdAt"
    | "accessMode"
    | "isAccountOwner"
    | "roles"
    | "isAdmin"
    | "adminReasons"
  )[];
  /** The instant that "now" means. The default is the clock. */
  asOf?: Date | string;
  /** Which account to read, and how to sign in. The default comes from config and the environment. */
  connection?: Connection;
}

/** Where the API keeps the user. */
export interface UserLinks {
  /** The user's URL in the API. */
  readonly self: string;
}

/** A permanent access key of a user. */
export interface AccessKey {
  /** The access key's id (AK). The secret half is never read. */
  readonly id: string;
  /** Whether the key can sign requests. */
  readonly active: boolean;
  /** When the key was created. */
  readonly createdAt: string;
  /** When the key was last used, or null for never. */
  readonly lastUsedAt: string | null;
}

/** A role or policy that a user holds. */
export interface Role {
  /** The name of the role or policy. */
  readonly name: string;
  /** The name that Open Telekom Cloud's console shows. */
  readonly displayName?: string;
  /** Where it applies. */
  readonly scope: "system" | "domain" | "allProjects" | "project" | "enterpriseProject";
  /** The project's or Keystone domain's name, or an enterprise project's id. */
  readonly scopeName?: string;
  /** The group that grants it. Absent if it was given to the user. */
  readonly group?: string;
}

/** An IAM user. What the server did not say is absent. Times are `YYYY-MM-DDTHH:mm:ssZ`. */
export interface User {
  /** The user's id. */
  readonly id: string;
  /** The user's name, which is unique within its domain. */
  readonly name: string;
  /** The account (domain) that the user belongs to. */
  readonly domainId?: string;
  /** Whether the user may sign in. */
  readonly enabled?: boolean;
  /** The user's description. */
  readonly description?: string;
  /** The user's email address. */
  readonly email?: string;
  /** When the password expires, or null for never. */
  readonly passwordExpiresAt: string | null;
  /** Whether the password must be changed (`pwd_status`). */
  readonly passwordChangeRequired?: boolean;
  /** `high`, `mid` or `low`. */
  readonly passwordStrength?: string;
  /** The user's default project. */
  readonly defaultProjectId?: string;
  /** The project that the user last opened in the console. */
  readonly lastProjectId?: string;
  /** Where the API keeps the user. */
  readonly links?: UserLinks;
  /** With `groups`: the names of the user's groups, sorted. */
  readonly groups?: string[];
  /** With `mfa`: the virtual device's serial number, or null. */
  readonly mfaDevice?: string | null;
  /** With `mfa`: the second factor that a login demands, or null. */
  readonly loginProtection?: "vmfa" | "sms" | "email" | "other" | null;
  /** With `accessKeys`: the user's keys, sorted by id. */
  readonly accessKeys?: AccessKey[];
  /** With `lastLogin`: the last sign-in, or null for never. */
  readonly lastLoginAt?: string | null;
  /** With `lastLogin`: when the user was created. */
  readonly createdAt?: string;
  /** With `lastLogin`: `programmatic`, `console`, or `default` for both. */
  readonly accessMode?: string;
  /** With `lastLogin`: whether this is the account's own user. */
  readonly isAccountOwner?: boolean;
  /** With `roles`: all that the user holds, by any route, sorted. */
  readonly roles?: Role[];
  /** With `roles`: whether the user can manage users or grants, or do everything. */
  readonly isAdmin?: boolean;
  /** With `roles`, for an administrator: why, in sentences. */
  readonly adminReasons?: string[];
}

/** Every user that matches the filters. */
export interface GetUsersResult {
  /** A digest of `users`, which changes when they do. */
  readonly id: string;
  /** The users, sorted by name and then id. */
  readonly users: User[];
  /** Their ids, in the same order. */
  readonly ids: string[];
  /** Their names, in the same order. */
  readonly names: string[];
}

/** Which user to read. */
export interface GetUserArgs {
  /** The user's exact name. Give this or `userId`. */
  name?: string;
  /** The user's id. Give this or `name`. */
  userId?: string;
  /** Only users of this account (domain). */
  domainId?: string;
  /** Only users of the account (domain) of this name. */
  domainName?: string;
  /** Facts to add to each user, at the cost of more requests. */
  include?: readonly ("groups" | "mfa" | "accessKeys" | "lastLogin" | "email" | "roles")[];
  /** Fields to leave out of each user, such as `email`. Filters still see them. */
  omitFields?: readonly (
    | "domainId"
    | "enabled"
    | "description"
    | "email"
    | "passwordExpiresAt"
    | "passwordChangeRequired"
    | "passwordStrength"
    | "defaultProjectId"
    | "lastProjectId"
    | "links"
    | "groups"
    | "mfaDevice"
    | "loginProtection"
    | "accessKeys"
    | "lastLoginAt"
    | "createdAt"
    | "accessMode"
    | "isAccountOwner"
    | "roles"
    | "isAdmin"
    | "adminReasons"
  )[];
  /** Which account to read, and how to sign in. The default comes from config and the environment. */
  connection?: Connection;
}

/** The rules to check. The default is expiry (14 days), MFA, inactivity and the age and use of keys (90 days), as far as the server has the facts. */
export interface AuditRules {
  /** The password has expired. */
  passwordExpired?: boolean;
  /** The password expires within this many days. */
  passwordExpiresWithinDays?: number;
  /** The password never expires. */
  passwordNeverExpires?: boolean;
  /** A user with console access logs in without a second factor. */
  mfaMissing?: boolean;
  /** More days than this have passed since the last sign-in, or since creation. */
  inactiveDays?: number;
  /** An active access key is older than this many days. */
  accessKeyOlderThanDays?: number;
  /** An active access key has lain unused for more days than this. */
  accessKeyUnusedDays?: number;
  /** The user is an administrator. An exemption is then an approval. */
  administrator?: boolean;
  /** A role was given to the user rather than to a group. */
  directGrant?: boolean;
  /** The user is in no group. */
  groupMissing?: boolean;
  /** The account's own user has an active access key. */
  ownerHasAccessKey?: boolean;
  /** The account's own user signed in within this many days. */
  ownerActiveWithinDays?: number;
  /** The user has more than one active access key. */
  multipleAccessKeys?: boolean;
  /** A user with console access has an active access key. */
  consoleUserHasAccessKey?: boolean;
  /** The password's strength is low. */
  passwordWeak?: boolean;
  /** An agency, identity provider, trust or application credential administers. */
  delegatedAdministrator?: boolean;
  /** An outside account's agency, a trust or an application credential has no end. */
  delegationNeverExpires?: boolean;
  /** The policy allows passwords with fewer characters than this. */
  policyMinimumLength?: number;
  /** The policy lets a password last more days than this. */
  policyMaximumValidityDays?: number;
  /** The policy bars fewer recent passwords than this from reuse. */
  policyMinimumHistory?: number;
  /** Critical operations need no second factor. */
  operationProtectionOff?: boolean;
}

/** Changes to `rules` or to the default ones. `false` switches a rule off. */
export interface AuditRuleChanges {
  /** The password has expired. */
  passwordExpired?: boolean;
  /** The password expires within this many days. */
  passwordExpiresWithinDays?: number | false;
  /** The password never expires. */
  passwordNeverExpires?: boolean;
  /** A user with console access logs in without a second factor. */
  mfaMissing?: boolean;
  /** More days than this have passed since the last sign-in, or since creation. */
  inactiveDays?: number | false;
  /** An active access key is older than this many days. */
  accessKeyOlderThanDays?: number | false;
  /** An active access key has lain unused for more days than this. */
  accessKeyUnusedDays?: number | false;
  /** The user is an administrator. An exemption is then an approval. */
  administrator?: boolean;
  /** A role was given to the user rather than to a group. */
  directGrant?: boolean;
  /** The user is in no group. */
  groupMissing?: boolean;
  /** The account's own user has an active access key. */
  ownerHasAccessKey?: boolean;
  /** The account's own user signed in within this many days. */
  ownerActiveWithinDays?: number | false;
  /** The user has more than one active access key. */
  multipleAccessKeys?: boolean;
  /** A user with console access has an active access key. */
  consoleUserHasAccessKey?: boolean;
  /** The password's strength is low. */
  passwordWeak?: boolean;
  /** An agency, identity provider, trust or application credential administers. */
  delegatedAdministrator?: boolean;
  /** An outside account's agency, a trust or an application credential has no end. */
  delegationNeverExpires?: boolean;
  /** The policy allows passwords with fewer characters than this. */
  policyMinimumLength?: number | false;
  /** The policy lets a password last more days than this. */
  policyMaximumValidityDays?: number | false;
  /** The policy bars fewer recent passwords than this from reuse. */
  policyMinimumHistory?: number | false;
  /** Critical operations need no second factor. */
  operationProtectionOff?: boolean;
}

/** Moves findings from `findings` to `exempted`. */
export interface Exemption {
  /** The finding's `userName`. With a `fingerprint` it is only a label. */
  name: string;
  /** The finding's `fingerprint`. The exemption then covers that finding as it was, and no other. */
  fingerprint?: string;
  /** The finding's `userId`. With it, nobody else who takes the name is covered. */
  userId?: string;
  /** The finding's `kind`, if the exemption is not for a user. */
  kind?: "agency" | "identityProvider" | "trust" | "applicationCredential" | "account";
  /** The rule to waive. The default is all of them. */
  rule?:
    | "passwordExpired"
    | "passwordExpiresWithinDays"
    | "passwordNeverExpires"
    | "mfaMissing"
    | "inactiveDays"
    | "accessKeyOlderThanDays"
    | "accessKeyUnusedDays"
    | "administrator"
    | "directGrant"
    | "groupMissing"
    | "ownerHasAccessKey"
    | "ownerActiveWithinDays"
    | "multipleAccessKeys"
    | "consoleUserHasAccessKey"
    | "passwordWeak"
    | "delegatedAdministrator"
    | "delegationNeverExpires"
    | "policyMinimumLength"
    | "policyMaximumValidityDays"
    | "policyMinimumHistory"
    | "operationProtectionOff";
  /** Without a `fingerprint`: approves an administrator only through the groups and roles of these names. */
  through?: readonly string[];
  /** Why it is accepted. Reports show it. */
  reason: string;
  /** Who approved it. Reports show it. */
  approvedBy?: string;
  /** When the exemption lapses. A bare date means the start of that day, UTC. */
  until?: Date | string;
}

/** Which users to audit, and against what. */
export interface AuditUsersArgs {
  /** Only users of this account (domain). */
  domainId?: string;
  /** Only users of the account (domain) of this name. */
  domainName?: string;
  /** Only enabled, or only disabled users. The default is both. */
  enabled?: boolean;
  /** Only users of exactly this name. */
  name?: string;
  /** Compares the expiry: `"lt:2027-01-31T00:00:00Z"` or `{ gte, lt }`. "Never" matches no comparison. */
  passwordExpiresAt?: string | TimeComparison;
  /** Not yet expired, and expiring within this many days. */
  passwordExpiresWithinDays?: number;
  /** With `passwordExpiresWithinDays`: also those past due. */
  includeExpired?: boolean;
  /** Only expired passwords. False selects the others. */
  passwordExpired?: boolean;
  /** Only passwords that never expire. False selects the others. */
  passwordNeverExpires?: boolean;
  /** Only users who must change their password. False selects the others. */
  passwordChangeRequired?: boolean;
  /** Only names in which this JavaScript regular expression finds a match. */
  nameRegex?: string;
  /** Exact names to leave out, such as emergency accounts. */
  excludeNames?: readonly string[];
  /** Only members of this group, which must exist. */
  groupName?: string;
  /** Only administrators. False selects the others. */
  isAdmin?: boolean;
  /** Only holders of this role or policy, by its name or display name. It must exist. */
  roleName?: string;
  /** Facts to add to each user, at the cost of more requests. */
  include?: readonly ("groups" | "mfa" | "accessKeys" | "lastLogin" | "email" | "roles")[];
  /** Fields to leave out of each user, such as `email`. Filters still see them. */
  omitFields?: readonly (
    | "domainId"
    | "enabled"
    | "description"
    | "email"
    | "passwordExpiresAt"
    | "passwordChangeRequired"
    | "passwordStrength"
    | "defaultProjectId"
    | "lastProjectId"
    | "links"
    | "groups"
    | "mfaDevice"
    | "loginProtection"
    | "accessKeys"
    | "lastLoginAt"
    | "createdAt"
    | "accessMode"
    | "isAccountOwner"
    | "roles"
    | "isAdmin"
    | "adminReasons"
  )[];
  /** The instant that "now" means. The default is the clock. */
  asOf?: Date | string;
  /** Which account to read, and how to sign in. The default comes from config and the environment. */
  connection?: Connection;
  /** The rules to check. The default is expiry (14 days), MFA, inactivity and the age and use of keys (90 days), as far as the server has the facts. */
  rules?: AuditRules;
  /** Changes to `rules` or to the default ones. `false` switches a rule off. */
  extraRules?: AuditRuleChanges;
  /** Findings that are known and accepted. */
  exemptions?: readonly Exemption[];
  /** Read all that the server has, whatever the rules are, so that a later comparison sees every gain. */
  includeAll?: boolean;
}

/** One breach of one rule. */
export interface Finding {
  /** The rule that was broken. */
  readonly rule:
    | "passwordExpired"
    | "passwordExpiresWithinDays"
    | "passwordNeverExpires"
    | "mfaMissing"
    | "inactiveDays"
    | "accessKeyOlderThanDays"
    | "accessKeyUnusedDays"
    | "administrator"
    | "directGrant"
    | "groupMissing"
    | "ownerHasAccessKey"
    | "ownerActiveWithinDays"
    | "multipleAccessKeys"
    | "consoleUserHasAccessKey"
    | "passwordWeak"
    | "delegatedAdministrator"
    | "delegationNeverExpires"
    | "policyMinimumLength"
    | "policyMaximumValidityDays"
    | "policyMinimumHistory"
    | "operationProtectionOff";
  /** The user's id. */
  readonly userId: string;
  /** The user's name. */
  readonly userName: string;
  /** What is wrong. It gives dates, so it reads the same tomorrow. */
  readonly message: string;
  /** Absent for a user. Otherwise `userId` and `userName` are those of a delegation or the account. */
  readonly kind?: "agency" | "identityProvider" | "trust" | "applicationCredential" | "account";
  /** How serious a breach of the rule is. */
  readonly severity?: "high" | "medium" | "low";
  /** For an administrator: what makes it one, each as `group:NAME`, `role:NAME` (granted directly) or `mapping:DIGEST`. */
  readonly through?: string[];
  /** Stands for the finding and its facts. Copy it into an exemption. Absent if a fact cannot be read. */
  readonly fingerprint?: string;
  /** For `mfaMissing`: true if the server does not show the user's MFA. */
  readonly isUnknown?: boolean;
}

/** A finding that an exemption covers. */
export interface ExemptedFinding {
  /** The rule that was broken. */
  readonly rule:
    | "passwordExpired"
    | "passwordExpiresWithinDays"
    | "passwordNeverExpires"
    | "mfaMissing"
    | "inactiveDays"
    | "accessKeyOlderThanDays"
    | "accessKeyUnusedDays"
    | "administrator"
    | "directGrant"
    | "groupMissing"
    | "ownerHasAccessKey"
    | "ownerActiveWithinDays"
    | "multipleAccessKeys"
    | "consoleUserHasAccessKey"
    | "passwordWeak"
    | "delegatedAdministrator"
    | "delegationNeverExpires"
    | "policyMinimumLength"
    | "policyMaximumValidityDays"
    | "policyMinimumHistory"
    | "operationProtectionOff";
  /** The user's id. */
  readonly userId: string;
  /** The user's name. */
  readonly userName: string;
  /** What is wrong. It gives dates, so it reads the same tomorrow. */
  readonly message: string;
  /** Absent for a user. Otherwise `userId` and `userName` are those of a delegation or the account. */
  readonly kind?: "agency" | "identityProvider" | "trust" | "applicationCredential" | "account";
  /** How serious a breach of the rule is. */
  readonly severity?: "high" | "medium" | "low";
  /** For an administrator: what makes it one, each as `group:NAME`, `role:NAME` (granted directly) or `mapping:DIGEST`. */
  readonly through?: string[];
  /** Stands for the finding and its facts. Copy it into an exemption. Absent if a fact cannot be read. */
  readonly fingerprint?: string;
  /** For `mfaMissing`: true if the server does not show the user's MFA. */
  readonly isUnknown?: boolean;
  /** The exemption's reason. */
  readonly reason: string;
  /** When the exemption lapses. */
  readonly until?: string;
  /** Who approved it. */
  readonly approvedBy?: string;
}

/** The filters that chose the users. Empty for everyone. */
export interface AuditFilters {
  /** Only users of this account (domain). */
  readonly domainId?: string;
  /** Only users of the account (domain) of this name. */
  readonly domainName?: string;
  /** Only enabled, or only disabled users. The default is both. */
  readonly enabled?: boolean;
  /** Only users of exactly this name. */
  readonly name?: string;
  /** Compares the expiry: `"lt:2027-01-31T00:00:00Z"` or `{ gte, lt }`. "Never" matches no comparison. */
  readonly passwordExpiresAt?: string | TimeComparison;
  /** Not yet expired, and expiring within this many days. */
  readonly passwordExpiresWithinDays?: number;
  /** With `passwordExpiresWithinDays`: also those past due. */
  readonly includeExpired?: boolean;
  /** Only expired passwords. False selects the others. */
  readonly passwordExpired?: boolean;
  /** Only passwords that never expire. False selects the others. */
  readonly passwordNeverExpires?: boolean;
  /** Only users who must change their password. False selects the others. */
  readonly passwordChangeRequired?: boolean;
  /** Only names in which this JavaScript regular expression finds a match. */
  readonly nameRegex?: string;
  /** Exact names to leave out, such as emergency accounts. */
  readonly excludeNames?: string[];
  /** Only members of this group, which must exist. */
  readonly groupName?: string;
  /** Only administrators. False selects the others. */
  readonly isAdmin?: boolean;
  /** Only holders of this role or policy, by its name or display name. It must exist. */
  readonly roleName?: string;
}

/** The account and the filters. */
export interface AuditScope {
  /** The server that was read. */
  readonly endpoint: string;
  /** The account (domain). Absent if all of a Keystone's domains were read. */
  readonly accountId?: string;
  /** That account's name, if the server gives it. */
  readonly accountName?: string;
  /** The filters that chose the users. Empty for everyone. */
  readonly filters: AuditFilters;
  /** The facts that were read for every user. */
  readonly include?: string[];
  /** The fields that were left out of every user. */
  readonly omitFields?: string[];
  /** What this audit did not or could not see, and how to see it. */
  readonly blindSpots?: string[];
}

/** An exemption whose time has run out. */
export interface LapsedExemption {
  /** Whom it was for. */
  readonly name: string;
  /** The rule that it waived. Absent for all. */
  readonly rule?:
    | "passwordExpired"
    | "passwordExpiresWithinDays"
    | "passwordNeverExpires"
    | "mfaMissing"
    | "inactiveDays"
    | "accessKeyOlderThanDays"
    | "accessKeyUnusedDays"
    | "administrator"
    | "directGrant"
    | "groupMissing"
    | "ownerHasAccessKey"
    | "ownerActiveWithinDays"
    | "multipleAccessKeys"
    | "consoleUserHasAccessKey"
    | "passwordWeak"
    | "delegatedAdministrator"
    | "delegationNeverExpires"
    | "policyMinimumLength"
    | "policyMaximumValidityDays"
    | "policyMinimumHistory"
    | "operationProtectionOff";
  /** Its reason. */
  readonly reason: string;
  /** When it lapsed. */
  readonly until: string;
  /** Who approved it. */
  readonly approvedBy?: string;
}

/** A way into the account other than a user's own sign-in. */
export interface Delegation {
  /** What kind of way in it is. */
  readonly kind: "agency" | "identityProvider" | "trust" | "applicationCredential";
  /** The server's id for it. */
  readonly id: string;
  /** The server's name for it. What has no name goes by its id. */
  readonly name: string;
  /** Who gets in: the trusted account or service, the issuer, the trustee or the owner. */
  readonly party: string;
  /** Its description, if it has one. */
  readonly description?: string;
  /** When it stops working, or null for never. */
  readonly expiresAt: string | null;
  /** Why it does not work now. Absent if it works. */
  readonly inactive?: "expired" | "usedUp" | "disabled" | "ownerDisabled" | "roleLost" | "mfaRequired";
  /** For an agency: whether it trusts a cloud service, not an account. */
  readonly isService?: boolean;
  /** For a trust or an application credential: the user whose roles it has. */
  readonly ownerId?: string;
  /** That user's name. */
  readonly ownerName?: string;
  /** For a trust: whether its tokens bear the owner's name. */
  readonly impersonation?: boolean;
  /** For an application credential: whether it may create further credentials and trusts. */
  readonly unrestricted?: boolean;
  /** For a provider: who gets which group or role, in sentences. */
  readonly mapping?: string[];
  /** What a token that comes of it can hold, sorted. */
  readonly roles: Role[];
  /** Whether such a token can manage users or grants, or do everything. */
  readonly isAdmin: boolean;
  /** If it administers: why, in sentences. */
  readonly adminReasons?: string[];
}

/** What the account demands of passwords. */
export interface PasswordPolicy {
  /** The fewest characters that a password may have. */
  readonly minimumLength?: number;
  /** The most characters that a password may have. */
  readonly maximumLength?: number;
  /** How many of upper case, lower case, digits and symbols a password must have. */
  readonly characterTypes?: number;
  /** After how many days a password expires, or 0 for never. */
  readonly validityDays?: number;
  /** How many recent passwords may not be used again. */
  readonly history?: number;
  /** How long a password must be kept before it may be changed. */
  readonly minimumAgeMinutes?: number;
  /** How often one character may stand in a row, or 0 for no limit. */
  readonly maximumRepeats?: number;
  /** Whether the user's name, also backwards, is refused. */
  readonly forbidsUserName?: boolean;
  /** On Keystone: the regular expression that a password must match. */
  readonly pattern?: string;
  /** The server's own sentence on what a password needs. */
  readonly requirements?: string;
}

/** How the account guards sign-ins. */
export interface LoginPolicy {
  /** After how many days without a sign-in a user is disabled, or 0 for never. */
  readonly disableIdleAfterDays?: number;
  /** How many failed sign-ins lock a user. */
  readonly lockoutFailures?: number;
  /** The time within which those failures count. */
  readonly lockoutWindowMinutes?: number;
  /** How long the user then stays locked. */
  readonly lockoutMinutes?: number;
  /** After how long an idle console session ends. */
  readonly sessionTimeoutMinutes?: number;
}

/** The parts of the account's policy that were read. */
export interface AccountPolicy {
  /** What the account demands of passwords. */
  readonly password?: PasswordPolicy;
  /** How the account guards sign-ins. */
  readonly login?: LoginPolicy;
  /** Whether critical operations need a second factor. */
  readonly operationProtection?: boolean;
}

/** With `includeAll`: what a comparison needs to see every gain. */
export interface AccessData {
  /** The version of the format of `data`. */
  readonly version: number;
  /** Only this package reads it. Its format may change. */
  readonly data: string;
}

/** The outcome of an audit. */
export interface AuditUsersResult {
  /** What needs attention: the users' findings, then the delegations' and the account's. */
  readonly findings: Finding[];
  /** Findings that an exemption covers. */
  readonly exempted: ExemptedFinding[];
  /** The rules that were checked. */
  readonly rules: AuditRules;
  /** Everyone who was audited, with the facts that the rules needed. */
  readonly users: User[];
  /** The account and the filters. */
  readonly scope?: AuditScope;
  /** The exemptions that have lapsed, if any have. */
  readonly lapsed?: LapsedExemption[];
  /** The delegations that work now, if they were read. */
  readonly delegations?: Delegation[];
  /** The parts of the account's policy that were read. */
  readonly policy?: AccountPolicy;
  /** With `includeAll`: what a comparison needs to see every gain. */
  readonly access?: AccessData;
}

/** Which delegations to list. */
export interface GetDelegationsArgs {
  /** The kinds to read. The default is all that the server has. */
  kinds?: readonly ("agency" | "identityProvider" | "trust" | "applicationCredential")[];
  /** Only those that administer. False selects the others. */
  isAdmin?: boolean;
  /** Also those that do not work now, such as the expired. */
  includeInactive?: boolean;
  /** The instant that "now" means. The default is the clock. */
  asOf?: Date | string;
  /** Which account to read, and how to sign in. The default comes from config and the environment. */
  connection?: Connection;
}

/** Every delegation that matches the arguments. */
export interface GetDelegationsResult {
  /** The delegations, sorted by kind, name and id. */
  readonly delegations: Delegation[];
}

/** Whose policy to read. */
export interface GetAccountPolicyArgs {
  /** Which account to read, and how to sign in. The default comes from config and the environment. */
  connection?: Connection;
}

/** One difference between two results. */
export interface Change {
  /** Whether it is new, is gone, or has a changed field. */
  readonly change: "added" | "removed" | "changed";
  /** Absent for a user. Otherwise a delegation's kind, or `account` for the account's policy. */
  readonly kind?: "agency" | "identityProvider" | "trust" | "applicationCredential" | "account";
  /** The id of the user, delegation or account. */
  readonly id: string;
  /** Its latest name. */
  readonly name: string;
  /** What changed, such as `enabled`. Each group, role and key is one change. */
  readonly field?: string;
  /** The earlier value. Absent for a new item of a list, such as a group. */
  readonly before?: string | number | boolean | null;
  /** The later value. Absent for an item of a list that is gone. */
  readonly after?: string | number | boolean | null;
  /** Whether someone has more access than before, or gets in more easily. */
  readonly isGain: boolean;
  /** The change as a sentence. Every change of a comparison has one. */
  readonly message?: string;
}

/** What changed from one result to a later one. */
export interface CompareResultsResult {
  /** The differences: gains of access first, and then by name. */
  readonly changes: Change[];
  /** The fields that only one result has, for some users or for all. They may hide a change. */
  readonly notCompared: string[];
  /** What this comparison could not see, in sentences. */
  readonly blindSpots?: string[];
}
