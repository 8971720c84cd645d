// The rules about users.
import type { UserRights } from "../directory/directory";
import { IamError } from "../errors";
import type { Rule, UserRule } from "../schema/audit";
import type { AccessKey, User } from "../schema/user";
import { printable, quote } from "../text";
import { dateOf, DAY_MS, parseInstant } from "../time";
import { type AnyFact, lacksLastUse, type Need, unknownLastUse } from "../users/facts";
import { describeRole } from "../users/roles";
import { detail, grantDetails } from "./fingerprint";
import type { Problem, RuleRecord } from "./rule";
import { routesOf } from "./through";

/** `rights` are there if the user's roles were read. */
interface UserRuleRecord extends RuleRecord<{ user: User; rights?: UserRights }> {
  /** What the rule needs to know, and about whom. */
  needs: Partial<Record<AnyFact, Need[1]>>;
}

export const isAudited = (user: User): boolean => user.enabled !== false;
const everyone = (): boolean => true;
const theOwner = (user: User): boolean => user.isAccountOwner === true;
const activeKeys = (user: User): AccessKey[] => (user.accessKeys ?? []).filter(({ active }) => active);
const isOlder = (time: string, days: number, now: number): boolean => parseInstant(time) < now - days * DAY_MS;
const idsOf = (keys: AccessKey[]): string => keys.map(({ id }) => printable(id)).join(", ");
const MAX_NAMED_GRANTS = 5;

/** An approval of it covers the user and the rule, and nothing else. */
const plain = (message: string): Problem[] => [{ message, details: [] }];

const aboutKeys = (keys: AccessKey[], message: string): Problem => ({
  message,
  details: keys.map(({ id }) => detail("accessKey", id, `Has the access key ${printable(id)}.`)),
});

export const USER_RULE_RECORDS: Record<UserRule, UserRuleRecord> = {
  administrator: {
    title: "Administrator",
    severity: "high",
    topic: "roles",
    needs: { roles: everyone },
    find({ user: { isAdmin, adminReasons = [] }, rights }) {
      if (!isAdmin) return [];
      const covered = rights!.grants.filter(({ isCovered }) => isCovered);
      return [{ message: adminReasons.join(" "), routes: routesOf(rights!), ...grantDetails(covered) }];
    },
  },

  ownerHasAccessKey: {
    title: "Owner has an access key",
    severity: "high",
    needs: { owner: everyone, accessKeys: theOwner },
    find: ({ user }) =>
      (isOwner(user, "ownerHasAccessKey") ? activeKeys(user) : []).map((key) =>
        aboutKeys([key], `The account's owner has the active access key ${printable(key.id)}.`),
      ),
  },

  mfaMissing: {
    title: "No MFA",
    severity: "high",
    byDefault: true,
    topic: "mfa",
    // An API-only user needs no second factor.
    needs: { mfa: everyone, accessMode: (user) => user.loginProtection === null },
    find({ user: { loginProtection, accessMode, mfaDevice } }) {
      if (loginProtection || accessMode === "programmatic") return [];
      if (loginProtection === null)
        return plain(
          mfaDevice ? "An MFA device is bound, but login protection is off." : "Logins need no second factor.",
        );
      const message = "MFA is unknown: the server does not show whether logins need a second factor.";
      return [{ message, details: [], isUnknown: true }];
    },
  },

  ownerActiveWithinDays: {
    title: "Owner signed in",
    severity: "medium",
    needs: { owner: everyone, lastLogin: theOwner },
    find({ user }, days, now) {
      if (!isOwner(user, "ownerActiveWithinDays")) return [];
      const { name, lastLoginAt: at } = user;
      if (at === undefined) throw unanswered(`when ${quote(name)} last signed in`, "ownerActiveWithinDays");
      if (!at || isOlder(at, days, now)) return [];
      const message = `The account's owner signed in on ${dateOf(at)}.`;
      return [{ message, details: [detail("signIn", at, `Signed in at ${at}.`)] }];
    },
  },

  passwordWeak: {
    title: "Weak password",
    severity: "medium",
    needs: { passwordStrength: everyone },
    find: ({ user }) => (user.passwordStrength?.toLowerCase() === "low" ? plain("The password is weak.") : []),
  },

  inactiveDays: {
    title: "Inactive",
    severity: "medium",
    byDefault: 90,
    needs: { lastLogin: everyone },
    find({ user: { name, lastLoginAt, createdAt } }, days, now) {
      const since = lastLoginAt === null ? createdAt : lastLoginAt;
      if (since === undefined) throw unanswered(`when ${quote(name)} last signed in or was created`, "inactiveDays");
      if (!isOlder(since, days, now)) return [];
      return plain(
        lastLoginAt ? `Last signed in on ${dateOf(since)}.` : `Created on ${dateOf(since)} and never signed in.`,
      );
    },
  },

  accessKeyUnusedDays: {
    title: "Unused access key",
    severity: "medium",
    byDefault: 90,
    needs: { accessKeys: everyone },
    find: ({ user }, days, now) =>
      activeKeys(user)
        .filter(({ createdAt, lastUsedAt }) => isOlder(lastUsedAt ?? createdAt, days, now))
        .map((key) => {
          if (lacksLastUse(key))
            throw unknownLastUse(
              user,
              key,
              "Choose rules without accessKeyUnusedDays, or put the user in excludeNames.",
            );
          const { id, createdAt, lastUsedAt } = key;
          const history = lastUsedAt
            ? `last used on ${dateOf(lastUsedAt)}`
            : `created on ${dateOf(createdAt)} and never used`;
          return aboutKeys([key], `Access key ${printable(id)} was ${history}.`);
        }),
  },

  accessKeyOlderThanDays: {
    title: "Old access key",
    severity: "medium",
    byDefault: 90,
    needs: { accessKeys: everyone },
    find: ({ user }, days, now) =>
      activeKeys(user)
        .filter(({ createdAt }) => isOlder(createdAt, days, now))
        .map((key) => aboutKeys([key], `Access key ${printable(key.id)} was created on ${dateOf(key.createdAt)}.`)),
  },

  passwordExpired: {
    title: "Password expired",
    severity: "medium",
    byDefault: true,
    topic: "expiry",
    needs: {},
    find: ({ user: { passwordExpiresAt: at } }, _, now) =>
      at && parseInstant(at) <= now ? plain(`The password expired on ${dateOf(at)}.`) : [],
  },

  consoleUserHasAccessKey: {
    title: "Console user has an access key",
    severity: "low",
    needs: { accessKeys: everyone, accessMode: (user) => activeKeys(user).length > 0 },
    find({ user }) {
      const keys = activeKeys(user);
      if (keys.length === 0 || user.accessMode === "programmatic") return [];
      const verb = user.accessMode ? "Has" : "May have";
      return [aboutKeys(keys, `${verb} console access beside an active access key: ${idsOf(keys)}.`)];
    },
  },

  multipleAccessKeys: {
    title: "Several access keys",
    severity: "low",
    needs: { accessKeys: everyone },
    find({ user }) {
      const keys = activeKeys(user);
      return keys.length > 1 ? [aboutKeys(keys, `Several access keys are active: ${idsOf(keys)}.`)] : [];
    },
  },

  directGrant: {
    title: "Direct grant",
    severity: "low",
    topic: "roles",
    needs: { roles: everyone },
    find({ user: { roles = [] }, rights }) {
      const direct = roles.filter(({ group }) => group === undefined).map(describeRole);
      if (direct.length === 0) return [];
      const more = direct.length > MAX_NAMED_GRANTS ? `, and ${direct.length - MAX_NAMED_GRANTS} more` : "";
      const message = `Holds without a group: ${direct.slice(0, MAX_NAMED_GRANTS).join(", ")}${more}.`;
      return [{ message, ...grantDetails(rights!.grants.filter(({ group }) => !group)) }];
    },
  },

  groupMissing: {
    title: "No group",
    severity: "low",
    topic: "groups",
    needs: { groups: everyone },
    find: ({ user }) => (user.groups?.length === 0 ? plain("The user is in no group.") : []),
  },

  // It is off by default: expiry is one policy for the whole account, and would flag everyone or no one.
  passwordNeverExpires: {
    title: "Password never expires",
    severity: "low",
    topic: "expiry",
    needs: {},
    find: ({ user }) => (user.passwordExpiresAt === null ? plain("The password never expires.") : []),
  },

  passwordExpiresWithinDays: {
    title: "Password expires soon",
    severity: "low",
    byDefault: 14,
    topic: "expiry",
    needs: {},
    find: ({ user: { passwordExpiresAt: at } }, days, now) =>
      at && parseInstant(at) > now && parseInstant(at) <= now + days * DAY_MS
        ? plain(`The password expires on ${dateOf(at)}.`)
        : [],
  },
};

function isOwner({ name, isAccountOwner }: User, rule: Rule): boolean {
  if (isAccountOwner === undefined) throw unanswered(`whether ${quote(name)} owns the account`, rule);
  return isAccountOwner;
}

function unanswered(question: string, rule: Rule): IamError {
  const remedy = `Choose rules without ${rule}, or put the user in excludeNames.`;
  return new IamError("UNSUPPORTED", `The server does not say ${question}. ${remedy}`);
}
