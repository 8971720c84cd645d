import { z } from "zod";
import type { User } from "../../schema/user";
import { id } from "../../client/fields";
import { rowsAt } from "../../client/paging";
import { flagOf, unreadable } from "../user-rows";
import { type Api, resource, unlessGone } from "./api";

// The other fields are read only for the users who are asked about.
const row = z.looseObject({ user_id: id });
type Row = z.output<typeof row>;
const DEVICES = rowsAt("virtual_mfa_devices", row, ({ user_id }) => user_id);
const PROTECTIONS = rowsAt("login_protects", row, ({ user_id }) => user_id);
const KNOWN_METHODS = ["vmfa", "sms", "email"] as const;

/** Two requests serve the whole account. Both leave out users who never set anything up. */
export async function addMfa(api: Api, users: User[]): Promise<User[]> {
  const lists = Promise.all([
    api.list(resource("/v3.0/OS-MFA/virtual-mfa-devices", "iam:mfa:listVirtualMFADevices"), DEVICES),
    api.list(resource("/v3.0/OS-USER/login-protects", "iam:users:listUserLoginProtects"), PROTECTIONS),
  ]);
  const byUser = (rows: Row[]): Map<string, Row> => new Map(rows.map((row) => [row.user_id, row]));
  const [devices, protections] = (await unlessGone("the MFA settings (mfa)", lists))!.map(byUser);
  for (const user of users) {
    const device = devices?.get(user.id);
    if (!device) user.mfaDevice = null;
    else if (typeof device.serial_number === "string") user.mfaDevice = device.serial_number;
    user.loginProtection = methodOf(user, protections?.get(user.id));
  }
  return users;
}

function methodOf(user: User, protection: Row | undefined): User["loginProtection"] {
  if (!protection) return null;
  const isOn = flagOf(protection.enabled);
  if (isOn === false) return null;
  const { verification_method: sent } = protection;
  if (isOn === undefined || typeof sent !== "string" || sent === "") throw unreadable(user, "login protection");
  const method = sent.toLowerCase();
  return method === "none" ? null : (KNOWN_METHODS.find((known) => known === method) ?? "other");
}
