// The canonical data in a result. It is one text, so that no language or tool on its way drops a null or sorts a list.
import { z } from "zod";
import { jsonIn, sortedSetBy } from "../canonical";
import { type Access, type Grant, type Named, type StoredRole, TERM_FIELDS } from "../directory/access";
import { onceForEach } from "../once";
import type { AuditResult } from "../schema/audit";
import type { Delegation } from "../schema/delegation";
import { roleSchema } from "../schema/user";
import type { UsersRead } from "../users";
import type { AuditedDelegation } from "./delegation-rules";
import { grantKey } from "./fingerprint";

export const ACCESS_VERSION = 1;
type SavedAccess = NonNullable<AuditResult["access"]>;

export interface HeldAccess extends Access {
  groups: Named[];
}

export interface AccountAccess {
  /** By id. */
  users: Map<string, HeldAccess>;
  /** By `delegationKey`. */
  delegations: Map<string, HeldAccess>;
  customPolicies: StoredRole[];
}

export const delegationKey = ({ kind, id }: Pick<Delegation, "kind" | "id">): string => `${kind} ${id}`;

// Many users hold the same, so each role, grant and holding is written once, and is referred to by its place.
const place = z.int().nonnegative();
const named = z.object({ id: z.string(), name: z.string() });
const policy = z.object({
  statements: z.array(
    z.object({ effect: z.string(), action: z.string().nullable(), rest: z.string(), label: z.string() }),
  ),
  rest: z.string(),
});
const dataSchema = z.object({
  roles: z.array(
    named.extend({
      displayName: z.string().optional(),
      policy: policy.nullish(),
      implies: z.array(named).optional(),
      denies: z.boolean().optional(),
    }),
  ),
  grants: z.array(
    z.object({
      role: place,
      scope: z.enum([...roleSchema.shape.scope.options, "belowProject"]),
      target: named.optional(),
      group: named.optional(),
      user: named.optional(),
      foundBy: z.array(z.string()).optional(),
      isCovered: z.boolean(),
    }),
  ),
  holdings: z.array(
    z.object({
      groups: z.array(named),
      grants: z.array(place),
      terms: z.array(
        z.object({ field: z.enum(TERM_FIELDS), id: z.string(), value: z.string().optional(), label: z.string() }),
      ),
      unread: z.array(z.string()),
    }),
  ),
  users: z.array(z.tuple([z.string(), place])),
  delegations: z.array(z.tuple([z.string(), place])),
  customPolicies: z.array(place),
});
type Data = z.output<typeof dataSchema>;

/** A list in which each row stands once. */
class Table<Row> {
  readonly rows: Row[] = [];
  private readonly places = new Map<string, number>();

  placeOf(row: Row): number {
    const text = JSON.stringify(row);
    if (!this.places.has(text)) this.places.set(text, this.rows.push(row) - 1);
    return this.places.get(text)!;
  }
}

export function packAccess(
  { users, rights, groups, delegations = [] }: Omit<UsersRead, "listing"> & { delegations?: AuditedDelegation[] },
  policies: StoredRole[],
): SavedAccess {
  const roles = new Table<StoredRole>();
  const grants = new Table<Data["grants"][number]>();
  const holdings = new Table<Data["holdings"][number]>();
  // The members of a group share its grants.
  const rolePlace = onceForEach((role: StoredRole) => roles.placeOf(role));
  const grantPlace = onceForEach((grant: Grant) => grants.placeOf({ ...grant, role: rolePlace(grant.role!) }));
  const orderOf = onceForEach((grant: Grant) => grantKey(grant) + grant.role!.id);
  const holdingPlace = (held: HeldAccess): number =>
    holdings.placeOf({
      groups: sortedSetBy(held.groups, ({ id }) => id).map(({ id, name }) => ({ id, name })),
      // A grant without a role says only that its holder is in the group `admin`.
      grants: sortedSetBy(
        held.grants.filter(({ role }) => role),
        orderOf,
      ).map(grantPlace),
      terms: sortedSetBy(held.terms, ({ field, id }) => `${field} ${id}`),
      unread: held.unread,
    });

  const data: Data = {
    users: users.map((user) => [
      user.id,
      holdingPlace({ groups: groups.get(user)!, grants: rights.get(user)!.grants, terms: [], unread: [] }),
    ]),
    delegations: delegations
      .filter(({ delegation }) => !delegation.inactive)
      .map((one) => [delegationKey(one.delegation), holdingPlace(heldBy(one))]),
    customPolicies: sortedSetBy(policies, ({ id }) => id).map(rolePlace),
    roles: roles.rows,
    grants: grants.rows,
    holdings: holdings.rows,
  };
  return { version: ACCESS_VERSION, data: JSON.stringify(data) };
}

/** A provider's stored grants are all that its mapping might reach. Those that it is known not to give are left out. */
function heldBy({ delegation, rights, access }: AuditedDelegation): HeldAccess {
  if (delegation.kind !== "identityProvider") return { ...access, groups: [] };
  const given = new Set(rights.assignments.map(({ role }) => JSON.stringify([role.name, role.group])));
  const grants = access.grants.filter(
    ({ role, group, isCovered }) => isCovered || given.has(JSON.stringify([role?.name, group?.name])),
  );
  return { ...access, grants, groups: grants.flatMap(({ group }) => group ?? []) };
}

/** Undefined if the data is damaged. */
export function unpackAccess(saved: SavedAccess): AccountAccess | undefined {
  const data = dataSchema.safeParse(jsonIn(saved.data)).data;
  if (!data || !refersToItself(data)) return undefined;
  const grants = data.grants.map((grant) => ({ ...grant, role: data.roles[grant.role]! }));
  const holdings = data.holdings.map((held) => ({ ...held, grants: held.grants.map((at) => grants[at]!) }));
  const byKey = (rows: Data["users"]): Map<string, HeldAccess> =>
    new Map(rows.map(([key, at]) => [key, holdings[at]!]));
  return {
    users: byKey(data.users),
    delegations: byKey(data.delegations),
    customPolicies: data.customPolicies.map((at) => data.roles[at]!),
  };
}

function refersToItself({ roles, grants, holdings, users, delegations, customPolicies }: Data): boolean {
  return (
    [...grants.map(({ role }) => role), ...customPolicies].every((at) => at < roles.length) &&
    holdings.every((held) => held.grants.every((at) => at < grants.length)) &&
    [...users, ...delegations].every(([, at]) => at < holdings.length)
  );
}
