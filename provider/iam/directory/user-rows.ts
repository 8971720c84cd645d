import { z } from "zod";
import type { Client } from "./client";
import { IamError } from "../errors";
import type { QueryString } from "../http/request";
import { listAll, type Listing, listing, listWithDisabled } from "./paging";
import { plainUserRow, type UserRow, userRow } from "../schema/replies";
import type { User } from "../schema/user";
import { quote } from "../text";
import { parseInstant, respell } from "../time";

const converted = listing("users", "users", userRow, (row) => row.id);
const plainPage = z.compile(z.object({ users: z.array(plainUserRow) }));
// Checking a page where it lies is much quicker than parsing it into a copy. Callers share rows and must not change them.
const USERS: Listing<UserRow> = {
  ...converted,
  rowsOf: (reply) => (z.validate(plainPage, reply.json) ? reply.json.users : converted.rowsOf(reply)),
};

/** `GET /v3/users`, whole. */
export function fetchUserRows(client: Client, query: QueryString): Promise<UserRow[]> {
  const list = query.enabled === undefined ? listWithDisabled : listAll;
  return list(client, USERS, { path: "/v3/users", permission: "iam:users:listUsers", query, skipsQueue: true });
}

/** Null for a password that never expires. */
export function expiryOf(row: UserRow): number | null {
  if (!row.password_expires_at) return null;
  const expiry = parseInstant(row.password_expires_at);
  if (!Number.isNaN(expiry)) return expiry;
  const problem = `The server gave the user ${quote(row.id)} a password_expires_at that is not a readable time`;
  throw new IamError("INVALID_RESPONSE", `${problem}, so no list is returned. Report it to the cloud's operator.`);
}

/** For a row that `expiryOf` has accepted. The order of the keys is part of the result's digest. */
export function toUser(row: UserRow): User {
  const user = { id: row.id, name: row.name } as User;
  if (row.domain_id != null) user.domainId = row.domain_id;
  if (row.enabled != null) user.enabled = row.enabled;
  if (row.description != null) user.description = row.description;
  if (row.email != null) user.email = row.email;
  user.passwordExpiresAt = row.password_expires_at ? respell(row.password_expires_at) : null;
  if (row.pwd_status != null) user.passwordChangeRequired = row.pwd_status;
  if (row.pwd_strength != null) user.passwordStrength = row.pwd_strength;
  if (row.default_project_id != null) user.defaultProjectId = row.default_project_id;
  if (row.last_project_id != null) user.lastProjectId = row.last_project_id;
  if (row.links?.self != null) user.links = { self: row.links.self };
  return user;
}
