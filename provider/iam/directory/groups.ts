import type { Client } from "./client";
import { each } from "./each";
import { IamError } from "../errors";
import { encode } from "../http/request";
import { listAll, listing, listWithDisabled } from "./paging";
import { type GroupRow, groupRow, memberRow } from "../schema/replies";
import type { User } from "../schema/user";
import { compareText, quote } from "../text";
import { forEachUser, unlessGone } from "./look-up";

const GROUPS = listing("groups", "groups", groupRow, (row) => row.id);
const GROUPS_OF_USER = listing("groups of a user", "groups", groupRow, (row) => row.id);
const MEMBERS = listing("members", "users", memberRow, (row) => row.id);

function fetchGroups(client: Client, name?: string): Promise<GroupRow[]> {
  return listAll(client, GROUPS, { path: "/v3/groups", permission: "iam:groups:listGroups", query: { name } });
}

/** Those of `users` who are in the group, or undefined if the group was deleted meanwhile. */
async function membersAmong(client: Client, users: User[], group: GroupRow): Promise<User[] | undefined> {
  const list = users.every(({ enabled }) => enabled) ? listAll : listWithDisabled;
  const members = list(client, MEMBERS, {
    path: `/v3/groups/${encode(group.id)}/users`,
    permission: "iam:users:listUsersForGroup",
  });
  const rows = await unlessGone("the members of a group", members, async () => {
    client.lookAgain();
    return (await fetchGroups(client)).every(({ id }) => id !== group.id);
  });
  const ids = new Set(rows?.map(({ id }) => id));
  return rows && users.filter(({ id }) => ids.has(id));
}

export async function keepMembers(client: Client, users: User[], name: string, domainId?: string): Promise<User[]> {
  const named = (await fetchGroups(client, name)).filter((group) => group.name === name);
  const [group, ...others] = named.length > 1 && domainId ? named.filter((one) => one.domain_id === domainId) : named;
  if (others.length > 0) {
    throw new IamError(
      "AMBIGUOUS_NAME",
      `${named.length} groups have the name ${quote(name)}, in different domains. Add domainId.`,
    );
  }
  const members = group && (await membersAmong(client, users, group));
  if (members) return members;
  throw new IamError(
    "GROUP_NOT_FOUND",
    `No group has the name ${quote(name)}. Check the spelling, upper and lower case, and the account.`,
  );
}

/** Asks by group or by user, whichever takes fewer requests. */
export async function addGroups(client: Client, users: User[]): Promise<void> {
  const groups = users.length > 1 ? await fetchGroups(client) : undefined;
  for (const user of users) user.groups = [];
  if (groups && groups.length <= users.length) {
    await each(groups, async (group) => {
      for (const member of (await membersAmong(client, users, group)) ?? []) member.groups?.push(group.name);
    });
  } else {
    await forEachUser(client, users, "the groups", async (user) => {
      const resource = { path: `/v3/users/${encode(user.id)}/groups`, permission: "iam:groups:listGroupsForUser" };
      user.groups = (await listAll(client, GROUPS_OF_USER, resource)).map(({ name }) => name);
    });
  }
  for (const user of users) user.groups?.sort(compareText);
}
