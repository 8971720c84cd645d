// A list can lack a user and not say so: LDAP's under `list_limit` in some releases, or the database's user of a domain
// that LDAP now serves. Grants and groups still name such a user.
import { mapConcurrently } from "../../client/concurrency";
import { errorWithRemedy } from "../../errors";
import type { User } from "../../schema/user";
import { quote } from "../../text";
import type { Group, Selection } from "../directory";
import type { UserRow } from "../user-rows";
import { type Api, isRefusal } from "./api";
import type { Grant } from "./grants";
import type { Memberships } from "./memberships";
import type { Permissions } from "./permissions";
import type { Users } from "./users";

export function unlistedUsers(
  api: Api,
  users: Users,
  memberships: Memberships,
  permissions: Permissions,
): (selection: Selection, namedBy: { group?: Group; roles: boolean }) => Promise<User[]> {
  /** Where the server has looked a grant's user up, it has left the name empty if it found nobody. */
  async function grantees(grants: Grant[], { name, domainId }: Selection): Promise<UserRow[]> {
    const mayMatch = (user: NonNullable<Grant["user"]>): boolean =>
      user.name === undefined ||
      (user.name !== "" && user.name === (name ?? user.name) && user.domain?.id === (domainId ?? user.domain?.id));
    const missing = grants.flatMap(({ user }) => (user && mayMatch(user) && !users.rowOf(user.id) ? user : []));
    const rows = await mapConcurrently([...new Map(missing.map((user) => [user.id, user])).values()], async (user) => {
      const row = await users.fetchRow(user.id);
      // Deleting a provider deletes its users, and leaves them in Keystone's cache for some minutes.
      if (!isRefusal(row)) return row.federated && (await memberships.findsNo(row.id)) ? [] : [row];
      if (user.name === undefined && row.code === "NOT_FOUND") return [];
      const problem = `A grant names the user ${quote(user.name ?? user.id)}, whom the list lacks and Keystone does not give by id.`;
      const remedy = "Try again. If it lasts, allow identity:get_user, or remove the user's grants.";
      throw errorWithRemedy("INCOMPLETE_LIST", problem, remedy, row);
    });
    return rows.flat();
  }

  return async (selection, { group, roles }): Promise<User[]> => {
    const { grants = [], groups = [] } = roles ? await permissions.granted() : {};
    const named = await Promise.all([
      memberships.listedMembers(group ? [group, ...groups] : groups),
      grantees(grants, selection),
    ]);
    const rows = [...new Map(named.flat().map((row) => [row.id, row])).values()].filter(({ id }) => !users.rowOf(id));
    const found = users.select(rows, selection);
    if (found.length > 0) {
      api.noteUnseen(
        "Keystone's list lacks users whom a grant or a group names. They were added, but others may be missing. " +
          "Sign in with systemScope, and have the operator unset list_limit for LDAP.",
      );
    }
    return found;
  };
}
