import { Client } from "./directory/client";
import type { Context } from "./context";
import { IamError } from "./errors";
import type { Wanted } from "./facts";
import { matcher, nowOf, serverFilters } from "./filter";
import { oneUserQuerySchema, type Query, querySchema } from "./schema/query";
import type { User, UsersResult } from "./schema/user";
import { parseArguments } from "./schema/validate";
import { compareText, digest, quote } from "./text";
import { expiryOf, fetchUserRows, toUser } from "./directory/user-rows";

/** The one way in which users are listed, whatever the surface. `wanted` asks for facts beyond `query.include`. */
export async function listUsers(
  client: Client,
  query: Query & { userId?: string },
  wanted: Wanted = {},
): Promise<User[]> {
  const now = nowOf(query);
  const filters = serverFilters(query, now);
  const matches = matcher(query, now);
  const rows = await fetchUserRows(client, filters);
  let users = rows.filter((row) => matches(row, expiryOf(row)) && (query.userId ?? row.id) === row.id).map(toUser);
  if (users.length === 0 && query.domainId) await assertDomainVisible(client, query.domainId);

  const facts: Wanted = { ...wanted, ...Object.fromEntries((query.include ?? []).map((fact) => [fact, () => true])) };
  if (query.groupName !== undefined) {
    const { keepMembers } = require("./directory/groups") as typeof import("./directory/groups");
    users = await keepMembers(client, users, query.groupName, query.domainId);
  }
  if (users.length > 0 && Object.keys(facts).length > 0) {
    const { addFacts } = require("./facts") as typeof import("./facts");
    users = await addFacts(client, users, facts, filters);
  }
  return users.sort(byNameThenId);
}

export function byNameThenId(a: User, b: User): number {
  return compareText(a.name, b.name) || compareText(a.id, b.id);
}

/** Keystone answers a question about another domain with an empty list rather than a 403. */
async function assertDomainVisible(client: Client, domainId: string): Promise<void> {
  const { onlyDomainId } = await client.standing();
  if (onlyDomainId === undefined || onlyDomainId === domainId) return;
  throw new IamError(
    "WRONG_ACCOUNT",
    `domainId asks for ${quote(domainId)}, but the credentials can see only the domain ${quote(onlyDomainId)}. ` +
      "Sign in to that account, assume an agency in it, or drop domainId.",
  );
}

export function omitFields(users: User[], { omitFields: fields = [] }: Pick<Query, "omitFields">): User[] {
  for (const field of fields) for (const user of users) delete user[field];
  return users;
}

export async function getUsers(args: unknown, context: Context): Promise<UsersResult> {
  const query = parseArguments(querySchema, args);
  const users = omitFields(await listUsers(new Client(query.connection, context), query), query);
  let id: string | undefined;
  return {
    // The digest costs as much as fetching the list, and few callers read it.
    get id() {
      return (id ??= digest(users));
    },
    users: [...users],
    ids: users.map((user) => user.id),
    names: users.map((user) => user.name),
  };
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
      `${users.length} users have ${wanted}, in different domains. Add domainId, or ask by userId.`,
    );
  }
  return omitFields(users, query)[0]!;
}
