import { z } from "zod";
import type { User } from "../../schema/user";
import { unreadable, type UserRow } from "../user-rows";

const mfaOptions = z.object({
  multi_factor_auth_enabled: z.boolean().nullish(),
  multi_factor_auth_rules: z.array(z.array(z.string())).nullish(),
});

/** `mfaDevice` stays unknown: the only call that lists devices also returns their secrets. */
export function addMfa(users: User[], rows: UserRow[]): void {
  const optionsById = new Map(rows.map(({ id, options }) => [id, options]));
  for (const user of users) {
    const options = mfaOptions.safeParse(optionsById.get(user.id)).data;
    if (!options) throw unreadable(user, "MFA options");
    // The rules apply unless the flag is false. Meeting any one is enough, and an empty one is passed over.
    const rules = options.multi_factor_auth_enabled === false ? [] : (options.multi_factor_auth_rules ?? []);
    const inForce = rules.filter((methods) => methods.length > 0);
    user.loginProtection = inForce.length > 0 && inForce.every((methods) => methods.includes("totp")) ? "vmfa" : null;
  }
}
