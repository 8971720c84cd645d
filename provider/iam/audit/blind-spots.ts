// What an audit did not or could not see, so that "No findings" never stands alone.
import { KIND_PLURALS, KINDS, kindsOf } from "../delegations/read";
import type { Directory, Topic } from "../directory/directory";
import { isOn, type Rule, RULES, type Rules, USER_RULES } from "../schema/audit";
import type { Query } from "../schema/query";
import type { User } from "../schema/user";
import { quote } from "../text";
import type { Reading } from "./read";
import { onAmong, RULE_RECORDS, type RuleSet } from "./rules";
import { isAudited, USER_RULE_RECORDS } from "./user-rules";

/** The filters that look at each topic. An `include` of the topic's name does too. */
const FILTERS: Record<Topic, (keyof Query)[]> = {
  expiry: ["passwordExpiresAt", "passwordExpired", "passwordExpiresWithinDays", "passwordNeverExpires"],
  mfa: [],
  groups: ["groupName"],
  roles: ["isAdmin", "roleName"],
  delegations: [],
};

const MAX_NAMED_USERS = 5;

/** Such as "a, b and c". */
const listed = (words: string[]): string =>
  words.length > 1 ? `${words.slice(0, -1).join(", ")} and ${words.at(-1)}` : words.join("");

export async function blindSpotsOf(
  directory: Directory,
  reading: Reading,
  query: Query,
  { rules, skipped }: RuleSet,
): Promise<string[]> {
  return [
    ...skippedRules(directory, skipped),
    ...uncheckedDelegations(directory, rules),
    ...unreadDelegations(reading),
    ...unlistedPolicies(reading),
    ...unknownAccessModes(directory, reading.users, rules),
    ...(await reading.listing.blindSpots(reading.users, topicsOf(reading, query, rules))),
  ];
}

function topicsOf({ delegations }: Reading, query: Query, rules: Rules): Topic[] {
  return (Object.keys(FILTERS) as Topic[]).filter(
    (topic) =>
      onAmong(RULES, rules).some((rule) => RULE_RECORDS[rule].topic === topic) ||
      FILTERS[topic].some((filter) => query[filter] !== undefined) ||
      query.include?.some((fact) => fact === topic) ||
      (topic === "delegations" && delegations),
  );
}

function unreadDelegations({ delegations = [] }: Reading): string[] {
  return delegations
    .filter(({ access }) => access.unread.length > 0)
    .map(({ delegation: { kind, name }, access: { unread } }) => {
      const problem = `Of the ${KINDS[kind].toLowerCase()} ${quote(name)}, the audit could not read ${unread.join(", or ")}.`;
      return `${problem} Its findings have no fingerprint, so review it by hand.`;
    });
}

function unlistedPolicies({ customPolicies }: Reading): string[] {
  if (!customPolicies?.missing) return [];
  const { listed, missing } = customPolicies;
  const problem = `The server counts ${listed.length + missing} custom policies and lists ${listed.length}.`;
  return [`${problem} Of the others, only those that are granted were looked up. Review the rest in the console.`];
}

function skippedRules({ serverName }: Directory, skipped: Rule[]): string[] {
  if (skipped.length === 0) return [];
  const remedy = "The server's operator can look them up in its database and logs.";
  return [`${serverName} does not give the facts for ${listed(skipped)}, which went unchecked. ${remedy}`];
}

function uncheckedDelegations(directory: Directory, rules: Rules): string[] {
  const kinds = kindsOf(directory).map((kind) => KIND_PLURALS[kind]);
  if (!isOn(rules, "administrator") || isOn(rules, "delegatedAdministrator") || kinds.length === 0) return [];
  const remedy = "To check them, switch on the rule delegatedAdministrator.";
  return [`Administrators can also get in through ${listed(kinds)}, which went unchecked. ${remedy}`];
}

function unknownAccessModes({ facts }: Directory, users: User[], rules: Rules): string[] {
  // An access mode is among the details of a sign-in. A server without those limits nobody to the API.
  if (!facts.lastLogin) return [];
  const needs = onAmong(USER_RULES, rules).flatMap((rule) => USER_RULE_RECORDS[rule].needs.accessMode ?? []);
  const unknown = users.filter(
    (user) => user.accessMode === undefined && isAudited(user) && needs.some((isNeeded) => isNeeded(user)),
  );
  if (unknown.length === 0) return [];
  const names = unknown.slice(0, MAX_NAMED_USERS).map(({ name }) => quote(name));
  if (unknown.length > names.length) names.push(`${unknown.length - names.length} more`);
  const problem = `The server does not say whether ${listed(names)} may use the console, so the rules assume it.`;
  return [`${problem} The console shows each user's access type.`];
}
