// Users commit fingerprints to their repositories. No key in this file may change; the words may.
import { sortedSet } from "../canonical";
import { type Grant, type Policy, statementKey, type StoredRole, type Term } from "../directory/access";
import { onceForEach } from "../once";
import type { Finding, Rule } from "../schema/audit";
import { digest, printable, quote } from "../text";
import { describeGrant, describeRights } from "./access-words";

/** One thing that an approval covers. */
export interface Detail {
  key: string;
  /** A sentence for whoever approves it. */
  words(): string;
}

export function fingerprintOf(
  rule: Rule,
  { kind, id }: Pick<Finding, "kind"> & { id: string },
  details: Detail[],
): string {
  // Both rules on administrators can find a provider, and one approval serves both.
  const name = kind && rule === "administrator" ? "delegatedAdministrator" : rule;
  return `v1:${digest([name, kind ?? "user", id, sortedSet(details.map(({ key }) => key))]).slice(0, 32)}`;
}

export function detail(name: string, value: string | number | boolean | null, words: string): Detail {
  return { key: JSON.stringify([name, value]), words: () => words };
}

export const termDetail = ({ field, id, value, label }: Term): Detail => ({
  key: JSON.stringify(["term", field, id, value ?? null]),
  words: () => `${field === "party" || field === "assumers" ? "Lets in" : "Has"} ${printable(label)}.`,
});

/** What an approval of these grants covers, and what of that the server did not give. */
export function grantDetails(grants: Grant[]): { details: Detail[]; unread: string[] } {
  return {
    details: grants.map((grant) => ({
      key: grantKey(grant),
      words: () => `Holds ${describeGrant(grant)}.${describeRights(grant.role)}`,
    })),
    unread: sortedSet(
      grants.flatMap(({ role }) => (role?.policy === null ? `the policy ${quote(role.displayName ?? role.name)}` : [])),
    ),
  };
}

/** By whom a grant is held, and where. */
export const placeKey = ({ group, user, foundBy = [], scope, target }: Grant): unknown[] => [
  group?.id ?? null,
  user?.id ?? null,
  foundBy,
  scope,
  target?.id ?? null,
];

/** Two grants with one key give the same to the same people. */
export const grantKey = (grant: Grant): string => JSON.stringify(["grant", placeKey(grant), rightsKey(grant.role)]);

const POWERS = ["admin", "manager"];

function rightsKey(role: StoredRole | undefined): unknown[] {
  if (!role) return ["everything"];
  if (role.policy) return ["policy", policyDigest(role.policy)];
  if (!role.implies) return ["role", role.id];
  // Keystone gives its powers to whichever roles have these names, so a rename to one of them counts.
  const powers = [role, ...role.implies].map(({ name }) => name.toLowerCase()).filter((name) => POWERS.includes(name));
  return ["role", role.id, sortedSet(role.implies.map(({ id }) => id)), sortedSet(powers)];
}

const policyDigest = onceForEach((policy: Policy) => digest([policy.statements.map(statementKey), policy.rest]));
