import type { Client } from "../client";
import { listAll, listing } from "../paging";
import { loginProtectionRow, mfaDeviceRow } from "../../schema/replies";
import type { User } from "../../schema/user";
import { unlessGone } from "../look-up";

const DEVICES = listing("devices", "virtual_mfa_devices", mfaDeviceRow, (row) => row.user_id);
const PROTECTIONS = listing("protections", "login_protects", loginProtectionRow, (row) => row.user_id);

/** Two requests serve the whole account. Both leave out users who never set anything up. */
export async function addMfa(client: Client, users: User[]): Promise<void> {
  const lists = Promise.all([
    listAll(client, DEVICES, { path: "/v3.0/OS-MFA/virtual-mfa-devices", permission: "iam:mfa:listVirtualMFADevices" }),
    listAll(client, PROTECTIONS, {
      path: "/v3.0/OS-USER/login-protects",
      permission: "iam:users:listUserLoginProtects",
    }),
  ]);
  const [devices, protections] = (await unlessGone("the MFA settings (mfa)", lists))!;
  const serialNumbers = new Map(devices.map((row) => [row.user_id, row.serial_number]));
  const methods = new Map(
    protections.filter((row) => row.enabled).map((row) => [row.user_id, row.verification_method]),
  );
  for (const user of users) {
    const method = methods.get(user.id);
    user.mfaDevice = serialNumbers.get(user.id) ?? null;
    user.loginProtection = !method || method === "none" ? null : method;
  }
}
