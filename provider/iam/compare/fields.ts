// Which fields are compared, what they are called, and which of their changes are gains of access.
import type { AnyUser } from "../schema/any-result";
import type { Delegation } from "../schema/delegation";
import type { AccountPolicy } from "../schema/policy";
import { count } from "../text";
import { GROUP_WORDS, reasonsBySentence, rolesByName, statedStatus } from "./by-name";
import {
  endOf,
  type Field,
  isNowFalse,
  isNowNull,
  isNowTrue,
  list,
  oneOfWords,
  quoted,
  SAME,
  single,
  type SingleField,
  texts,
  time,
} from "./field";

const SECOND_FACTORS = { vmfa: "authenticator app", sms: "text message", email: "email", other: "another method" };
const ACCESS_MODES = { default: "console and API", console: "console only", programmatic: "API only" };

export const INACTIVE: Record<NonNullable<Delegation["inactive"]>, string> = {
  expired: "expired",
  usedUp: "used up",
  disabled: "disabled",
  ownerDisabled: "its owner is disabled",
  roleLost: "its owner lost a role",
  mfaRequired: "barred by its owner's MFA rules",
};

/** A field for each of the subject's keys but those named, so that a forgotten one does not compile. */
type FieldsOf<Subject, Left extends keyof Subject> = Record<Exclude<keyof Subject, Left>, Field<Subject>>;

export const SECOND_FACTOR = single("Second factor", (user: AnyUser) => user.loginProtection, {
  isGain: isNowNull,
  show: oneOfWords(SECOND_FACTORS),
});

/** Where both results asked for it, a second factor that is no longer known may be gone. */
const ASKED_SECOND_FACTOR: Field<AnyUser> = {
  label: SECOND_FACTOR.label,
  differences(earlier, later) {
    if (!earlier.loginProtection || later.loginProtection !== undefined)
      return SECOND_FACTOR.differences(earlier, later);
    const message = `${SECOND_FACTOR.label}: was ${SECOND_FACTOR.words(earlier)}, and is no longer known to be required.`;
    return [{ before: earlier.loginProtection, isGain: true, message }];
  },
};

/** What changes with use is left out: the last sign-in, the last project and a key's last use. */
export function userFields(
  before: AnyUser[],
  after: AnyUser[],
  bothIncludeAll: boolean,
): FieldsOf<AnyUser, "id" | "links" | "createdAt" | "lastLoginAt" | "lastProjectId"> {
  // A server leaves these out where they are empty. A result has read them if any of its users has one.
  const optionalText = (
    field: "email" | "description" | "defaultProjectId",
  ): ((user: AnyUser) => string | null | undefined) => {
    const bothRead = [before, after].every((users) => users.some((user) => user[field] !== undefined));
    return (user) => (bothRead ? user[field] || null : user[field]);
  };
  return {
    name: single("Name", (user) => user.name, { show: quoted }),
    enabled: single("Enabled", (user) => user.enabled, { isGain: isNowTrue }),
    isAdmin: single("Administrator", statedStatus, { isGain: (old, status) => old === false || status === true }),
    isAccountOwner: single("Owns the account", (user) => user.isAccountOwner, { isGain: isNowTrue }),
    groups: texts(GROUP_WORDS, (user) => user.groups),
    roles: rolesByName,
    adminReasons: reasonsBySentence,
    accessKeys: list(
      { label: "Access keys", added: "Has the new access key", removed: "No longer has the access key" },
      (user) => user.accessKeys,
      (a, b) => a.id === b.id && a.active === b.active,
      ({ id, active }) => ({ id, text: active ? id : `${id} (inactive)`, isOff: !active }),
    ),
    loginProtection:
      bothIncludeAll && after.some((user) => user.loginProtection !== undefined) ? ASKED_SECOND_FACTOR : SECOND_FACTOR,
    mfaDevice: single("Authenticator device", (user) => user.mfaDevice, { isGain: isNowNull }),
    accessMode: single("Way of signing in", (user) => user.accessMode, {
      // "default" is both the console and the API, so any change from another mode opens one of them.
      isGain: (old) => old !== "default",
      show: oneOfWords(ACCESS_MODES),
    }),
    passwordExpiresAt: time("Password expiry", (user) => user.passwordExpiresAt, isNowNull),
    passwordChangeRequired: single("Must change the password", (user) => user.passwordChangeRequired),
    passwordStrength: single("Password strength", (user) => user.passwordStrength),
    domainId: single("Domain", (user) => user.domainId),
    email: single("Email", optionalText("email")),
    description: single("Description", optionalText("description"), { show: quoted }),
    defaultProjectId: single("Default project", optionalText("defaultProjectId")),
  };
}

/** The owner stays for good, and `isService` follows from `party`. */
export const DELEGATION_FIELDS: FieldsOf<Delegation, "kind" | "id" | "ownerId" | "ownerName" | "isService"> = {
  name: single("Name", (one) => one.name, { show: quoted }),
  party: single("Who gets in", (one) => one.party, {
    // A trust or a credential stays with its user, so there a change is only a rename.
    isGain: (_old, _party, { kind }) => kind === "agency" || kind === "identityProvider",
  }),
  inactive: single("State", (one) => one.inactive ?? null, {
    isGain: isNowNull,
    show: oneOfWords(INACTIVE),
    ifNull: "works",
  }),
  isAdmin: single("Administrator", (one) => one.isAdmin, { isGain: isNowTrue }),
  roles: rolesByName,
  mapping: texts({ label: "Who gets what", added: "Now:", removed: "No longer:" }, (one) => one.mapping),
  adminReasons: reasonsBySentence,
  expiresAt: time(
    "End",
    (one) => one.expiresAt,
    (old, end) => endOf(end) > endOf(old),
  ),
  impersonation: single("Acts under its owner's name", (one) => one.impersonation, { isGain: isNowTrue }),
  unrestricted: single("May create further credentials", (one) => one.unrestricted, { isGain: isNowTrue }),
  description: single("Description", (one) => one.description || null, { show: quoted }),
};

type Under<Part extends "password" | "login"> = `${Part}.${keyof NonNullable<AccountPolicy[Part]> & string}`;
type Setting = Under<"password"> | Under<"login"> | Exclude<keyof AccountPolicy, "password" | "login">;

const isLower = (before: number, after: number): boolean => after < before;
/** For a limit in which 0 stands for none. */
const isLooser = (before: number, after: number): boolean => (after || Infinity) > (before || Infinity);
const amount = (unit: string, ifZero?: string) => (value: number) => (value === 0 && ifZero) || count(value, unit);

/** One pattern cannot be shown to be stricter than another. `ifAbsent` is null if the server is known to have none. */
export const pattern = (ifAbsent: null | undefined): SingleField<AccountPolicy> =>
  single("Pattern that a password must match", (all) => all.password?.pattern ?? ifAbsent, {
    isGain: (old) => old !== null,
  });

/** A weaker policy is a gain. */
export const POLICY_FIELDS: Record<Setting, SingleField<AccountPolicy>> = {
  "password.minimumLength": single("Shortest password", (all) => all.password?.minimumLength, {
    isGain: isLower,
    show: amount("character"),
  }),
  "password.maximumLength": single("Longest password", (all) => all.password?.maximumLength, {
    show: amount("character"),
  }),
  "password.characterTypes": single("Kinds of character in a password", (all) => all.password?.characterTypes, {
    isGain: isLower,
  }),
  "password.validityDays": single("Passwords expire after", (all) => all.password?.validityDays, {
    isGain: isLooser,
    show: amount("day", "never"),
  }),
  "password.history": single("Recent passwords that are refused", (all) => all.password?.history, { isGain: isLower }),
  "password.minimumAgeMinutes": single("A password must be kept for", (all) => all.password?.minimumAgeMinutes, {
    isGain: isLower,
    show: amount("minute"),
  }),
  "password.maximumRepeats": single("Same character in a row", (all) => all.password?.maximumRepeats, {
    isGain: isLooser,
    show: amount("time", "no limit"),
  }),
  "password.forbidsUserName": single(
    "The user's name is refused as a password",
    (all) => all.password?.forbidsUserName,
    { isGain: isNowFalse },
  ),
  "password.pattern": pattern(undefined),
  // It only puts the other settings into words.
  "password.requirements": {
    ...single("What a password needs", (all) => all.password?.requirements),
    differences: () => SAME,
  },
  "login.disableIdleAfterDays": single("Idle users are disabled after", (all) => all.login?.disableIdleAfterDays, {
    isGain: isLooser,
    show: amount("day", "never"),
  }),
  "login.lockoutFailures": single("Failed sign-ins that lock a user", (all) => all.login?.lockoutFailures, {
    isGain: isLooser,
  }),
  "login.lockoutWindowMinutes": single("Failed sign-ins count for", (all) => all.login?.lockoutWindowMinutes, {
    isGain: isLower,
    show: amount("minute"),
  }),
  "login.lockoutMinutes": single("A user stays locked for", (all) => all.login?.lockoutMinutes, {
    isGain: isLower,
    show: amount("minute"),
  }),
  "login.sessionTimeoutMinutes": single("An idle session ends after", (all) => all.login?.sessionTimeoutMinutes, {
    isGain: isLooser,
    show: amount("minute"),
  }),
  operationProtection: single("Critical operations need a second factor", (all) => all.operationProtection, {
    isGain: isNowFalse,
  }),
};
