import { IamError } from "../errors";
import { lacksLastUse, unknownLastUse, type Wanted } from "../facts";
import { type Finding, isOn, type Rule, RULES, type Rules } from "../schema/audit";
import type { AccessKey, User } from "../schema/user";
import { printable, quote } from "../text";
import { dateOf, DAY_MS, parseInstant } from "../time";

/** `passwordNeverExpires` is off: expiry is one policy for the whole account, and would flag everyone or no one. */
export const DEFAULT_RULES: Rules = {
  passwordExpired: true,
  passwordExpiresWithinDays: 14,
  mfaMissing: true,
  inactiveDays: 90,
  accessKeyOlderThanDays: 90,
  accessKeyUnusedDays: 90,
};

export const activeKeys = (user: Pick<User, "accessKeys">): AccessKey[] =>
  (user.accessKeys ?? []).filter(({ active }) => active);
const isAudited = (user: User): boolean => user.enabled !== false;

/** Each rule's messages about a user. `span` is the rule's number of days, in milliseconds. */
const CHECKS: Record<Rule, (user: User, now: number, span: number) => string[]> = {
  passwordExpired: ({ passwordExpiresAt: at }, now) =>
    at && parseInstant(at) <= now ? [`The password expired on ${dateOf(at)}.`] : [],

  passwordExpiresWithinDays: ({ passwordExpiresAt: at }, now, span) =>
    at && parseInstant(at) > now && parseInstant(at) <= now + span ? [`The password expires on ${dateOf(at)}.`] : [],

  passwordNeverExpires: (user) => (user.passwordExpiresAt === null ? ["The password never expires."] : []),

  mfaMissing: (user) => {
    if (user.loginProtection || user.accessMode === "programmatic") return [];
    return [user.mfaDevice ? "An MFA device is bound, but login protection is off." : "Logins need no second factor."];
  },

  inactiveDays: ({ name, lastLoginAt, createdAt }, now, span) => {
    const since = lastLoginAt === null ? createdAt : lastLoginAt;
    if (since === undefined) {
      const problem = `The server does not say when ${quote(name)} last signed in or was created.`;
      throw new IamError(
        "UNSUPPORTED",
        `${problem} Choose rules without inactiveDays, or put the user in excludeNames.`,
      );
    }
    if (parseInstant(since) >= now - span) return [];
    return [lastLoginAt ? `Last signed in on ${dateOf(since)}.` : `Created on ${dateOf(since)} and never signed in.`];
  },

  accessKeyOlderThanDays: (user, now, span) =>
    activeKeys(user)
      .filter(({ createdAt }) => parseInstant(createdAt) < now - span)
      .map(({ id, createdAt }) => `Access key ${printable(id)} was created on ${dateOf(createdAt)}.`),

  accessKeyUnusedDays: (user, now, span) =>
    activeKeys(user)
      .filter(({ createdAt, lastUsedAt }) => parseInstant(lastUsedAt ?? createdAt) < now - span)
      .map((key) => {
        if (lacksLastUse(key))
          throw unknownLastUse(user, key, "Choose rules without accessKeyUnusedDays, or put the user in excludeNames.");
        const { id, createdAt, lastUsedAt } = key;
        const history = lastUsedAt
          ? `last used on ${dateOf(lastUsedAt)}`
          : `created on ${dateOf(createdAt)} and never used`;
        return `Access key ${printable(id)} was ${history}.`;
      }),
};

/** What the rules need to know, and about whom. */
export function factsFor(rules: Rules): Wanted {
  const wanted: Wanted = {};
  if (isOn(rules, "mfaMissing")) {
    wanted.mfa = isAudited;
    // An API-only user needs no second factor.
    wanted.accessMode = (user) => isAudited(user) && !user.loginProtection;
  }
  if (isOn(rules, "inactiveDays")) wanted.lastLogin = isAudited;
  if (isOn(rules, "accessKeyOlderThanDays") || isOn(rules, "accessKeyUnusedDays")) wanted.accessKeys = isAudited;
  return wanted;
}

export function findingsFor(user: User, rules: Rules, now: number): Finding[] {
  return RULES.filter((rule) => isAudited(user) && isOn(rules, rule)).flatMap((rule) =>
    CHECKS[rule](user, now, Number(rules[rule]) * DAY_MS).map((message) => ({
      rule,
      userId: user.id,
      userName: user.name,
      message,
    })),
  );
}
