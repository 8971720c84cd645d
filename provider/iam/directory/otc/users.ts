import type { QueryString } from "../../http/request";
import type { User } from "../../schema/user";
import type { Resource } from "../../client";
import type { Selection } from "../directory";
import { mapWithProgress } from "../../client/concurrency";
import { expiryFilter } from "../expiry-filter";
import type { Rows } from "../../client/paging";
import { flagOf, select, USER_ROWS, type UserRow } from "../user-rows";
import { assertOwnDomain } from "./account";
import { type Api, resource, unlessGone } from "./api";

export async function listUsers(api: Api, selection: Selection): Promise<User[]> {
  const { domainId, enabled, name, expiry } = selection;
  const rows = await fetchRows(api, {
    domain_id: domainId,
    enabled: enabled?.toString(),
    name,
    password_expires_at: expiryFilter(expiry),
  });
  // A question about another account may be answered with an empty list rather than a 403.
  if (domainId && !rows.some((row) => row.domain_id === domainId)) await assertOwnDomain(api, domainId);
  return select(rows, selection);
}

export const listEnabled = (api: Api): Promise<User[]> =>
  listUsers(api, { expiry: [], reliesOn: [], matches: (user) => user.enabled !== false });

function fetchRows(api: Api, query: QueryString): Promise<UserRow[]> {
  const users = { ...resource("/v3/users", "iam:users:listUsers", query), skipsQueue: true };
  if (query.enabled !== undefined) return api.list(users, USER_ROWS, api.guard("users"));
  return listWithDisabled(api, users, USER_ROWS, "users");
}

/** The docs give `enabled` a default of true, so disabled users are asked for until the server has listed one unasked. */
export async function listWithDisabled<Row extends { id: string; enabled?: unknown }>(
  api: Api,
  users: Resource,
  rows: Rows<Row>,
  kind: "users" | "members",
): Promise<Row[]> {
  const { memory } = api.client;
  const list = (query?: QueryString): Promise<Row[]> =>
    api.list({ ...users, query: { ...users.query, ...query } }, rows, api.guard(kind));
  if (memory.listsDisabledUsers) return list();

  // Under the guard a list takes two round trips, so the second list does not wait for the first.
  const [unfiltered, early] = await Promise.all([list(), api.isRecognised ? undefined : list({ enabled: "false" })]);
  if (unfiltered.some((row) => flagOf(row.enabled) === false)) {
    memory.listsDisabledUsers ||= kind === "users";
    return unfiltered;
  }
  const disabled = early ?? (await list({ enabled: "false" }));
  return [...new Map([...unfiltered, ...disabled].map((row) => [row.id, row])).values()];
}

/** Passes over a user who was deleted meanwhile. */
export function aboutUser<T>(api: Api, user: User, feature: string, lookUp: Promise<T>): Promise<T | undefined> {
  return unlessGone(feature, lookUp, async () => {
    api.client.lookAgain();
    // Not by name: a user who was only renamed is still there.
    return (await fetchRows(api, { domain_id: user.domainId })).every(({ id }) => id !== user.id);
  });
}

/** Returns the users, any of whom may have been passed over. */
export async function lookUpEach(
  api: Api,
  users: User[],
  feature: string,
  lookUp: (user: User) => Promise<void>,
): Promise<User[]> {
  const progress = { log: api.client.log, what: `${feature} of`, of: "users" };
  await mapWithProgress(users, progress, (user) => aboutUser(api, user, feature, lookUp(user)));
  return users;
}
