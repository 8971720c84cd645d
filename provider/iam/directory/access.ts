// What someone can do, as the server stores it. Fingerprints and comparisons are made from this data.
import type { Role } from "../schema/user";

/** The id counts. The name is for people to read. */
export interface Named {
  id: string;
  name: string;
}

/** One action of a policy's statement. */
export interface Statement {
  effect: string;
  /** In one case where the server ignores that. Null if the statement has no list of actions. */
  action: string | null;
  /** All else that the statement says, such as its condition, as canonical JSON. */
  rest: string;
  /** The action as it was written, for people to read. */
  label: string;
}

/** All of a statement that counts. */
export const statementKey = ({ effect, action, rest }: Statement): string => JSON.stringify([effect, action, rest]);

export interface Policy {
  /** Sorted, and each once. */
  statements: Statement[];
  /** All else that the document says, as canonical JSON. */
  rest: string;
}

export interface StoredRole extends Named {
  displayName?: string;
  /** For a custom policy: its content, or null if the server does not give that. Any other role counts by its id. */
  policy?: Policy | null;
  /** On Keystone: every role that the stored rules of inference lead to from this one. */
  implies?: Named[];
  /** It takes rights away from its holder's other roles, so whoever loses it may gain. */
  denies?: boolean;
}

export interface Grant {
  /** Absent for the cloud's group `admin`, whose members may do everything whatever its roles are. */
  role?: StoredRole;
  scope: Role["scope"] | "belowProject";
  /** The project or domain. Absent for the system, for the cloud's account, and where a mapping names the project. */
  target?: Named;
  /** The group that holds it. Absent for a direct grant. */
  group?: Named;
  /** For a provider: the user who holds it, and as whom the provider can sign in. */
  user?: Named;
  /** For a provider: the names by which its mapping finds the holder. A rename changes who gets the grant. */
  foundBy?: string[];
  /** Whether an administrator's fingerprint covers it. A change of this test can end users' approvals. */
  isCovered: boolean;
}

export const TERM_FIELDS = ["party", "assumers", "audience", "signingKeys", "signIn", "mappingRules"] as const;

/** One fact about who gets in through a delegation. */
export interface Term {
  field: (typeof TERM_FIELDS)[number];
  /** Tells it from the other terms of its field. */
  id: string;
  /** What can change while the id stays. */
  value?: string;
  /** For people to read, such as `the account "OTC-PARTNER"`. */
  label: string;
  /** It lets in no administrator, so only a comparison looks at it. */
  isMinor?: boolean;
}

export interface Access {
  grants: Grant[];
  terms: Term[];
  /** What the server did not give, such as `its signing keys`. */
  unread: string[];
}
