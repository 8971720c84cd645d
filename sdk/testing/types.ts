import type { AccountPolicy, Connection } from "../types";

/** An access key of a fake user. */
export interface FakeAccessKey {
  /** The key's id. */
  id: string;
  /** When it was created. */
  createdAt: Date | string;
  /** The default is true. */
  active?: boolean;
  /** The default is never. */
  lastUsedAt?: Date | string | null;
}

/** A grant of a role or policy to a fake user, group or agency. */
export interface FakeRole {
  /** `secu_admin`, `te_admin`, `te_agency`, `readonly`, or else the display name of a custom policy. */
  name: string;
  /** What a custom policy allows, such as `iam:users:*`. The default is nothing. */
  actions?: string[];
  /** A custom policy's statements, as the cloud's console shows them. They take the place of `actions`. */
  statements?: object[];
  /** The default is `project` if there is a `scopeName`, and otherwise `domain`. */
  scope?: "domain" | "allProjects" | "project" | "enterpriseProject";
  /** The project's name, or the enterprise project's id. */
  scopeName?: string;
}

/** A user of the fake account. Only the name is required. */
export interface FakeUser {
  /** The user's name. */
  name: string;
  /** The default is derived from the name. */
  id?: string;
  /** The default is the fake account's id. */
  domainId?: string;
  /** The default is true. */
  enabled?: boolean;
  /** The default is empty. */
  description?: string;
  /** Not sent unless given. */
  email?: string;
  /** The default is never. A string is sent as it is, so that a test can try a server's odd spellings. */
  passwordExpiresAt?: Date | string | null;
  /** Not sent unless given. */
  passwordChangeRequired?: boolean;
  /** Not sent unless given. */
  passwordStrength?: string;
  /** Not sent unless given. */
  defaultProjectId?: string;
  /** Not sent unless given. */
  lastProjectId?: string;
  /** Names of groups. A group exists while a user or `FakeIam.groups` names it. The default for the owner is `admin`. */
  groups?: string[];
  /** What was granted to the user rather than to a group. */
  roles?: FakeRole[];
  /** The serial number of a virtual MFA device. */
  mfaDevice?: string | null;
  /** The second factor that a login demands. */
  loginProtection?: "vmfa" | "sms" | "email" | "other" | null;
  /** The user's permanent keys. They cannot sign requests to the fake. */
  accessKeys?: FakeAccessKey[];
  /** The default is never. */
  lastLoginAt?: Date | string | null;
  /** The default is when the fake started. */
  createdAt?: Date | string;
  /** `default`, `programmatic` or `console`. */
  accessMode?: string;
  /** The default is false. */
  isAccountOwner?: boolean;
  /** The id under which a provider of the type `iam_user_sso` signs in as this user. The default is none. */
  externalId?: string;
}

/** An agency, which lets another account into the fake one. */
export interface FakeAgency {
  /** The agency's name. */
  name: string;
  /** The name of the account that it trusts. A name such as `op_svc_cce` is a cloud service's. It may be `credentials.domainName`. */
  trustedAccount: string;
  /** The default is derived from the name. */
  id?: string;
  /** The default is empty. */
  description?: string;
  /** The default is never. */
  expiresAt?: Date | string | null;
  /** What was granted to it. */
  roles?: FakeRole[];
}

/** An identity provider of the fake account. It is only listed: nobody can sign in to the fake through it. */
export interface FakeIdentityProvider {
  /** The provider's id, which is also its name. */
  id: string;
  /** The default is empty. */
  description?: string;
  /** The default is true. */
  enabled?: boolean;
  /** The default is `oidc`. Null is a provider that has no protocol yet. */
  protocol?: "oidc" | "saml" | null;
  /** The default is derived from the id. */
  issuer?: string;
  /** For `oidc`: the client id that its tokens must be for. The default is derived from the id. */
  audience?: string;
  /** For `oidc` a set of JSON Web Keys as text, and for `saml` a certificate in base64. The default is derived from the id. */
  signingKey?: string;
  /** Its mapping's rules, as the cloud's console shows them: `[{ local, remote }]`. The default is none. */
  rules?: unknown[];
  /** Not sent unless given, which means `virtual_user_sso`. */
  ssoType?: "virtual_user_sso" | "iam_user_sso";
}

/** A request that the fake received. */
export interface FakeRequest {
  /** Such as `GET`. */
  method: string;
  /** Such as `/v3/users`. */
  path: string;
  /** The decoded query. */
  query: Record<string, string>;
  /** By lower-case name. */
  headers: Record<string, string>;
  /** The body, or the empty string. */
  body: string;
}

/** A reply of the fake. */
export interface FakeReply {
  /** The HTTP status. */
  status: number;
  /** Headers to add. */
  headers?: Record<string, string>;
  /** A string is sent as it is, and anything else as JSON. */
  body?: unknown;
}

/** What the fake holds and how it behaves. Each of these can be changed on the running fake. */
export interface FakeIamOptions {
  /** The default is a made-up account of twelve, with something for every audit rule to find. */
  users?: FakeUser[];
  /** Groups that exist even without members. */
  groups?: string[];
  /** What each group grants, by its name. The default serves the groups of the made-up account. */
  groupRoles?: Record<string, FakeRole[]>;
  /** The default is the made-up account's four, or none if `users` is given. */
  agencies?: FakeAgency[];
  /** The default is the made-up account's two, or none if `users` is given. */
  identityProviders?: FakeIdentityProvider[];
  /** The account's policy. What it leaves out is not sent. The default is a weak one. */
  policy?: AccountPolicy;
  /** Leave disabled users out unless they are asked for, as Open Telekom Cloud may. */
  hidesDisabledUsers?: boolean;
  /** Leave `email` out of lists and keep it in the details, as Open Telekom Cloud may. */
  hidesEmail?: boolean;
  /** Refuse a right password or ID token, as the cloud does for such a user. `unmapped` is an ID token that no rule matches. */
  refusesSignIn?: "locked" | "consoleOnly" | "withoutPasscode" | "unmapped";
  /** The total that the list of custom policies claims. The default is the true one; the cloud's own sample has 300 for two. */
  customPolicyTotal?: number;
  /** After how many days a password expires, or 0 for never. It overrides `policy`, whose default says 90. */
  passwordValidityDays?: number;
  /** Cut lists at this size without saying so and honour `marker`, as Keystone 30 does. */
  pageSize?: number;
  /** Sees each request first. It may return a reply to send instead, or wait, or change the users. */
  intercept?: (request: FakeRequest) => FakeReply | undefined | void | Promise<FakeReply | undefined | void>;
}

/** What the fake accepts. A test can change any of them, for instance to rotate the password. */
export type FakeCredentials = Record<
  | "domainId"
  | "domainName"
  | "userId"
  | "userName"
  | "password"
  | "passcode"
  | "token"
  | "accessKey"
  | "secretKey"
  | "temporaryAccessKey"
  | "securityToken"
  | "identityProvider"
  | "idToken"
  | "agencyName"
  | "agencyDomainName"
  | "agencyDomainId",
  string
>;

/** A running fake. */
export interface FakeIam extends FakeIamOptions {
  /** The account's users. Changes show in the next reply. Those with `agencyDomainId` are seen through the agency. */
  users: FakeUser[];
  /** The endpoint, on 127.0.0.1. */
  readonly authUrl: string;
  /** A `connection` argument that signs in with the password. */
  readonly connection: Connection;
  /** The same as `OS_*` variables. */
  readonly env: Record<string, string>;
  /** The values for each way of signing in. */
  readonly credentials: FakeCredentials;
  /** Every request so far. */
  readonly requests: FakeRequest[];
  /** Makes every token that was issued so far expire. */
  expireTokens(): void;
  /** Stops the server. */
  close(): Promise<void>;
}
