import type { Context } from "../context";
import { openDirectory } from "../directory";
import { Client, connectAnew } from "../client";
import type { Directory, Group, Listing, SideField, UserRights } from "../directory/directory";
import { IamError } from "../errors";
import { addFacts, type FactSources, lacksLastUse, type Need, unknownLastUse } from "./facts";
import { selectionOf } from "./filter";
import { addGroups, findGroup, keepMembers } from "./groups";
import { RightsReader } from "./roles";
import { oneUserQuerySchema, type Query, querySchema } from "../schema/query";
import type { User, UsersResult } from "../schema/user";
import { parseArguments } from "../schema/validate";
import { byNameThenId, quote } from "../text";
import { usersResult } from "./result";

/** What an audit adds to a query: facts beyond `include`, and the side fields that its rules read. */
export interface Needs {
  facts?: Need[];
  fields?: SideField[];
}

/** The one way in which users are listed, whatever the surface. */
export async function listUsers(client: Client, query: Query & { userId?: string }): Promise<User[]> {
  return (await readUsers(await openDirectory(client), query)).users;
}

/** The users, and the rights and groups of those for whom they were read. */
export interface UsersRead {
  users: User[];
  rights: Map<User, UserRights>;
  groups: Map<User, Group[]>;
  listing: Listing;
}

export async function readUsers(
  directory: Directory,
  query: Query & { userId?: string },
  needs: Needs = {},
): Promise<UsersRead> {
  const domainId = await domainIdOf(directory, query);
  const selection = selectionOf({ ...query, domainId }, needs.fields);
  const listing = await directory.list(selection, query.userId);
  const group =
    query.groupName === undefined ? undefined : await findGroup(directory.groups, query.groupName, domainId);
  const wanted = [...(needs.facts ?? []), ...(query.include ?? []).map((fact): Need => [fact, () => true])];
  const filtersByRights = query.isAdmin !== undefined || query.roleName !== undefined;
  const roles = filtersByRights || wanted.some(([fact]) => fact === "roles");
  const unlisted = query.userId === undefined && (group || roles) ? await listing.unlisted({ group, roles }) : [];

  let users = unlisted.length > 0 ? listing.users.concat(unlisted) : listing.users;
  if (group) users = await keepMembers(directory.groups, users, group);

  const rights = new RightsReader(directory);
  if (filtersByRights) users = await rights.keepMatching(users, query);

  const groups = new Map<User, Group[]>();
  const sources = (): FactSources["facts"] => ({
    ...directory.facts,
    groups: (needy: User[]) => addGroups(directory.groups, needy, groups).then(() => needy),
    roles: (needy: User[]) => rights.addRoles(needy).then(() => needy),
  });
  const mayBeGone =
    wanted.length > 0 ? await addFacts({ serverName: directory.serverName, facts: sources() }, users, wanted) : [];
  const doubtful = new Set(filtersByRights ? users : mayBeGone);
  for (const user of unlisted) doubtful.delete(user);
  if (doubtful.size > 0) {
    const remaining = new Set((await listing.again([...doubtful])).map(({ id }) => id));
    users = users.filter((user) => !doubtful.has(user) || remaining.has(user.id));
  }
  if (query.include?.includes("accessKeys")) users.forEach(assertKeysAreWhole);
  // A page may have a user twice. Once they are sorted, that takes no index to find.
  users = users.sort(byNameThenId).filter((user, index, sorted) => index === 0 || user.id !== sorted[index - 1]!.id);
  return { users, rights: rights.known, groups, listing };
}

function assertKeysAreWhole(user: User): void {
  const key = user.accessKeys?.find(lacksLastUse);
  if (key) throw unknownLastUse(user, key, "Take accessKeys out of include, or put the user in excludeNames.");
}

export async function domainIdOf(directory: Directory, { domainId, domainName }: Query): Promise<string | undefined> {
  if (domainName === undefined) return domainId;
  const id = await directory.domainIdOf(domainName);
  if (id === (domainId ?? id)) return id;
  throw new IamError(
    "INVALID_ARGUMENT",
    "Invalid arguments: domainId and domainName name different domains. Drop one.",
  );
}

export function omitFields(users: User[], { omitFields: fields = [] }: Pick<Query, "omitFields">): User[] {
  for (const field of fields) for (const user of users) delete user[field];
  return users;
}

export async function getUsers(args: unknown, context: Context, connect = connectAnew): Promise<UsersResult> {
  const query = parseArguments(querySchema, args);
  return usersResult(omitFields(await listUsers(connect(query.connection, context), query), query));
}

export async function getUser(args: unknown, context: Context): Promise<User> {
  const query = parseArguments(oneUserQuerySchema, args);
  const users = await listUsers(new Client(query.connection, context), query);
  const wanted = query.name === undefined ? `the id ${quote(query.userId!)}` : `the name ${quote(query.name)}`;
  if (users.length === 0) {
    throw new IamError(
      "USER_NOT_FOUND",
      `No user has ${wanted}. Check the spelling, upper and lower case, and the account.`,
    );
  }
  if (users.length > 1) {
    throw new IamError(
      "AMBIGUOUS_NAME",
      `${users.length} users have ${wanted}, in different domains. Add domainId or domainName, or ask by userId.`,
    );
  }
  return omitFields(users, query)[0]!;
}
