import type { Client } from "./client";
import { IamError } from "./errors";
import type { QueryString } from "./http/request";
import { listAll, listing, listWithDisabled } from "./paging";
import { type UserRow, userRow } from "./schema/replies";
import type { User } from "./schema/user";
import { quote } from "./text";
import { formatInstant, parseInstant } from "./time";

const USERS = listing("users", "users", userRow, (row) => row.id);

/** `GET /v3/users`, whole. */
export function fetchUserRows(client: Client, query: QueryString): Promise<UserRow[]> {
  const list = query.enabled === undefined ? listWithDisabled : listAll;
  return list(client, USERS, { path: "/v3/users", permission: "iam:users:listUsers", query });
}

/** Null for a password that never expires. */
export function expiryOf(row: UserRow): number | null {
  if (!row.password_expires_at) return null;
  const expiry = parseInstant(row.password_expires_at);
  if (!Number.isNaN(expiry)) return expiry;
  const problem = `The server gave the user ${quote(row.id)} a password_expires_at that is not a readable time`;
  throw new IamError("INVALID_RESPONSE", `${problem}, so no list is returned. Report it to the cloud's operator.`);
}

/** The order of the keys is part of the result's digest. */
export function toUser(row: UserRow, expiry: number | null): User {
  const user = { id: row.id, name: row.name } as User;
  if (row.domain_id != null) user.domainId = row.domain_id;
  if (row.enabled != null) user.enabled = row.enabled;
  if (row.description != null) user.description = row.description;
  if (row.email != null) user.email = row.email;
  user.passwordExpiresAt = expiry === null ? null : formatInstant(expiry);
  if (row.pwd_status != null) user.passwordChangeRequired = row.pwd_status;
  if (row.pwd_strength != null) user.passwordStrength = row.pwd_strength;
  if (row.default_project_id != null) user.defaultProjectId = row.default_project_id;
  if (row.last_project_id != null) user.lastProjectId = row.last_project_id;
  if (row.links?.self != null) user.links = { self: row.links.self };
  return user;
}
