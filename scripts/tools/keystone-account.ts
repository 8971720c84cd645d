// What a "loadable" Keystone can be made to hold, damage included. Whatever is in its database has its id as its name,
// unless it is given another.
import { createHash } from "node:crypto";
import type { Keystone } from "./keystone";

/** The id of the domain "corp", which is in LDAP. */
export const CORP = "c".repeat(32);

export interface Grant {
  user?: string;
  group?: string;
  /** A name, or the id of a role that was given one. One that no role has stands for a role that was deleted. */
  role: string;
  /** With neither a project nor a domain, the grant is on the system. */
  project?: string;
  domain?: string;
  inherited?: boolean;
}

export interface Account {
  domains?: string[];
  domainNames?: Record<string, string>;
  projects?: { id: string; name?: string; domain: string; parent?: string }[];
  roles?: { id?: string; name: string; domain?: string; implies?: string[] }[];
  /** Each has the admin's password. */
  users?: {
    id: string;
    domain: string;
    name?: string;
    enabled?: boolean;
    expiresInDays?: number;
    changedDaysAgo?: number[];
    options?: object;
  }[];
  groups?: { id: string; name?: string; domain: string; members: string[] }[];
  /** A person's password is the name and "-password". A member is a person's name, or a name after `group:` or `former:`. */
  ldap?: { people: string[]; groups: Record<string, string[]> };
  grants?: Grant[];
  /** The claims are a request's headers, such as `HTTP_X_NAME`. */
  providers?: {
    id: string;
    domain: string;
    rules: unknown[];
    ttl?: number;
    enabled?: boolean;
    schemaVersion?: string;
  }[];
  /** As after `keystone-manage mapping_purge --all`. */
  isPurged?: boolean;
  listLimit?: number;
  /** By their names in LDAP: groups whose members, and people whom, Keystone leaves out of its lists without a word. */
  faults?: { emptyGroups?: string[]; unlistedPeople?: string[] };
}

/** The id that Keystone gives to a person or group in LDAP. */
export function ldapId(kind: "user" | "group", name: string): string {
  return createHash("sha256").update(`${CORP}${kind}${name}`).digest("hex");
}

export function loadAccount(keystone: Keystone, account: Account): Promise<void> {
  return control(keystone, "/load", account);
}

/** For what the API does not do, or does with side effects. */
export function runSql(keystone: Keystone, statement: string, ...values: unknown[]): Promise<void> {
  return control(keystone, "/sql", [statement, ...values]);
}

async function control({ authUrl }: Keystone, path: string, body: unknown): Promise<void> {
  const response = await fetch(new URL(path, authUrl), { method: "POST", body: JSON.stringify(body) });
  const text = await response.text();
  if (!response.ok) throw new Error(`Keystone's ${path} failed:\n${text}`);
}
