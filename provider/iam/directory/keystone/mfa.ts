import { z } from "zod";
import type { User } from "../../schema/user";
import { unreadable, type UserRow } from "../user-rows";
import type { ExternalUsers } from "./external-users";
import type { Users } from "./users";

const mfaOptions = z.object({
  multi_factor_auth_enabled: z.boolean().nullish(),
  multi_factor_auth_rules: z.array(z.array(z.string())).nullish(),
});

/** Nobody signs in with these: they use a secret, or a token, that an earlier sign-in gave. */
const DERIVED_METHODS = ["application_credential", "ec2credential", "oauth1"];

/** The sets of methods of which a token needs any one. They apply unless the flag is false. */
export function mfaRulesOf(row: UserRow): string[][] {
  const options = mfaOptions.safeParse(row.options).data;
  if (!options) throw unreadable(row, "MFA options");
  const rules = options.multi_factor_auth_enabled === false ? [] : (options.multi_factor_auth_rules ?? []);
  return rules.filter((methods) => methods.length > 0);
}

/** Undefined if the rules let another party, such as an identity provider, decide. */
function protectionBy(rules: string[][]): User["loginProtection"] {
  const signIns = rules
    .filter((methods) => !methods.some((method) => DERIVED_METHODS.includes(method)))
    .map((methods) => new Set(methods.filter((method) => method !== "token")))
    .filter(({ size }) => size > 0);
  const hasBoth = (methods: Set<string>): boolean => methods.has("password") && methods.has("totp");
  // Keystone passes over a method that it has not enabled, so only these two are sure to count.
  const needsOne = (methods: Set<string>): boolean =>
    methods.has("password") ? !methods.has("totp") : methods.has("totp") && methods.size === 1;
  if (signIns.length === 0 || signIns.some(needsOne)) return null;
  return signIns.every(hasBoth) ? "vmfa" : undefined;
}

/** `mfaDevice` stays unknown: the only call that lists devices also returns their secrets. */
export async function addMfa(users: User[], source: Users, external: ExternalUsers): Promise<User[]> {
  const rulesOf = new Map(users.map((user) => [user, mfaRulesOf(source.rowOf(user.id)!)]));
  const { inLdap, federated, unlinked } = await external(users.filter((user) => rulesOf.get(user)!.length === 0));
  const unknown = new Set([...inLdap, ...federated]);
  for (const [user, rules] of rulesOf) {
    const protection = unknown.has(user) ? undefined : protectionBy(rules);
    if (protection !== undefined) user.loginProtection = protection;
  }
  return unlinked;
}
