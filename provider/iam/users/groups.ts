import type { Group, Groups } from "../directory/directory";
import { IamError } from "../errors";
import type { User } from "../schema/user";
import { compareText, quote } from "../text";

/** The one group of that name. One in the users' own domain comes before those of others. */
export async function findGroup(source: Groups, name: string, domainId?: string): Promise<Group> {
  const named = async (domainId?: string): Promise<Group[]> =>
    (await source.list({ name, domainId })).filter((group) => group.name === name);
  const inDomain = domainId ? await named(domainId) : [];
  const [group, ...others] = inDomain.length > 0 ? inDomain : await named();
  if (!group) throw groupNotFound(name);
  if (others.length === 0) return group;
  const problem = `${others.length + 1} groups have the name ${quote(name)}, in different domains.`;
  const remedy = domainId ? "None is in the domain that you gave." : "Choose one with domainId or domainName.";
  throw new IamError("AMBIGUOUS_NAME", `${problem} ${remedy}`);
}

export async function keepMembers(source: Groups, users: User[], group: Group): Promise<User[]> {
  if (users.length === 0) return [];
  const members = await source.membersOf(group, users);
  if (!members) throw groupNotFound(group.name);
  return users.filter(({ id }) => members.has(id));
}

/** It also notes each user's groups in `known`, with their ids. */
export async function addGroups(source: Groups, users: User[], known: Map<User, Group[]>): Promise<void> {
  const found = await source.groupsOf(users);
  for (const user of users) {
    known.set(user, found.get(user.id) ?? []);
    // A user can be in a group twice: by hand, and through an identity provider.
    const names = new Map(found.get(user.id)?.map(({ id, name }) => [id, name]));
    user.groups = [...names.values()].sort(compareText);
  }
}

function groupNotFound(name: string): IamError {
  const remedy = "Check the spelling, upper and lower case, and the account.";
  return new IamError("GROUP_NOT_FOUND", `No group has the name ${quote(name)}. ${remedy}`);
}
