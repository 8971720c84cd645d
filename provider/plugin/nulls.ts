// Pulumi's languages drop a null, or send one for what is absent. So all are dropped, and the certain ones put back.
import { isMfaUnknown } from "../iam/compare/saved-sentences";
import type { AnyResult, AnyUser } from "../iam/schema/any-result";

export function withoutNulls(args: unknown): unknown {
  return JSON.parse(JSON.stringify(args ?? {}, (_, value: unknown) => value ?? undefined));
}

/** The items of these lists always have the field. */
const REQUIRED_NULLS = new Map([
  ["accessKeys", { lastUsedAt: null }],
  ["delegations", { expiresAt: null }],
]);

/** For a result that has not been validated yet. */
export function withRequiredNulls(result: unknown): unknown {
  return JSON.parse(JSON.stringify(result), (key, value: unknown) =>
    REQUIRED_NULLS.has(key) && Array.isArray(value)
      ? value.map((one: object) => ({ ...REQUIRED_NULLS.get(key), ...one }))
      : value,
  );
}

/** An absent field was null if the server gave it. An audit says what it read, and in a list one user's value shows it. */
export function withUsersNulls(result: AnyResult): AnyResult {
  const { users, scope, rules, findings } = result;
  if (!users) return result;
  const anyHas = (field: keyof AnyUser): boolean => users.some((user) => user[field] !== undefined);
  const hasExpiry = scope !== undefined || anyHas("passwordExpiresAt");
  const hasDevices = anyHas("mfaDevice");
  const includesMfa = scope ? scope.include?.includes("mfa") : hasDevices;
  // Only Keystone can leave a user's protection unknown. It shows no devices, and its audit then has a blind spot.
  const knowsEveryProtection = includesMfa && (hasDevices || (findings && !scope?.blindSpots));
  const unknown = new Set(
    [...(findings ?? []), ...(result.exempted ?? [])].filter(isMfaUnknown).map(({ userId }) => userId),
  );

  const restored = users.map((user) => {
    const wasChecked = findings && rules?.mfaMissing && user.enabled !== false;
    const wasGiven = {
      passwordExpiresAt: hasExpiry,
      mfaDevice: hasDevices && (includesMfa || wasChecked),
      loginProtection: knowsEveryProtection || (wasChecked && !unknown.has(user.id)),
      lastLoginAt: user.createdAt,
    };
    const nulls = Object.entries(wasGiven).filter(([field, given]) => given && !scope?.omitFields?.includes(field));
    return { ...Object.fromEntries(nulls.map(([field]) => [field, null])), ...user };
  });
  return { ...result, users: restored };
}
