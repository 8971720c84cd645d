// What a comparison could not see, in sentences.
import { ACCESS_VERSION, type AccountAccess, delegationKey } from "../audit/saved-access";
import { sortedSet } from "../canonical";
import { KIND_PLURALS, KINDS } from "../delegations/read";
import { indexBy } from "../index-by";
import type { AnyResult } from "../schema/any-result";
import { firstFew, quote } from "../text";
import type { Gap } from "./subjects";

const MAX_NAMES = 5;
const READ_ALL = "Read both with otc-iam audit --include-all, or with auditUsers and includeAll.";

/** `access` is that of the two results, if both have it. */
export function blindSpotsOf(before: AnyResult, after: AnyResult, gaps: Gap[], access?: AccountAccess[]): string[] {
  return [
    ...(access ? unreadIn(after, access) : [...neitherHas(before, after), withoutAccess(before, after)]),
    ...describeGaps(gaps.filter(({ field }) => field !== "access")),
  ];
}

/** Without groups and roles, "No changes" also holds for a user who has joined admin. */
function neitherHas({ users: before = [] }: AnyResult, { users: after = [] }: AnyResult): string[] {
  if (before.length === 0 || after.length === 0) return [];
  const unread = (["groups", "roles"] as const).filter((field) =>
    [before, after].every((users) => users.every((user) => user[field] === undefined)),
  );
  return unread.length > 0 ? [`Neither result has ${unread.join(" or ")}, so changes to them do not show.`] : [];
}

function withoutAccess(before: AnyResult, after: AnyResult): string {
  const unseen = [
    "edits to policies and implied roles",
    before.delegations || after.delegations
      ? "a provider's audience, keys and exact rules"
      : "new and changed delegations",
    "a group or project that took another's name",
  ];
  const problem = `These gains can go unseen: ${unseen.join("; ")}.`;
  if ([before, after].some(({ access }) => access && access.version > ACCESS_VERSION))
    return `${problem} A later release wrote one of the results, so upgrade the package.`;
  const which = before.access
    ? "The later result lacks"
    : after.access
      ? "The earlier result lacks"
      : "Both results lack";
  return `${problem} ${which} the data. ${READ_ALL}`;
}

function unreadIn({ delegations = [] }: AnyResult, both: AccountAccess[]): string[] {
  const policies = both
    .flatMap(({ users, delegations }) => [...new Set([...users.values(), ...delegations.values()])])
    .flatMap(({ grants }) =>
      grants.flatMap(({ role }) => (role?.policy === null ? quote(role.displayName ?? role.name) : [])),
    );
  const ofDelegations = delegations.flatMap((one) => {
    const unread = sortedSet(both.flatMap((access) => access.delegations.get(delegationKey(one))?.unread ?? []));
    if (unread.length === 0) return [];
    return `Not compared for the ${KINDS[one.kind].toLowerCase()} ${quote(one.name)}: ${unread.join("; ")}. The server did not give that.`;
  });
  if (policies.length === 0) return ofDelegations;
  const names = firstFew(sortedSet(policies), MAX_NAMES);
  return [`The server did not give the content of these policies, so edits do not show: ${names}.`, ...ofDelegations];
}

function describeGaps(gaps: Gap[]): string[] {
  return [...indexBy(gaps, forWhom)].map(([whom, some]) => {
    const labels = some.map(({ label }) => label.toLowerCase());
    return `Not compared${whom}: ${labels.join(", ")}. One of the two results lacks these facts.`;
  });
}

function forWhom({ subjects }: Gap): string {
  if (!subjects || subjects.kind === "account") return "";
  const { kind, names, total } = subjects;
  const plural = kind ? KIND_PLURALS[kind] : "users";
  if (names.length > MAX_NAMES)
    return ` for ${names.length === total ? "all" : `${names.length} of the`} ${total} ${plural} in both results`;
  const singular = kind ? KINDS[kind].toLowerCase() : "user";
  return ` for the ${names.length === 1 ? singular : plural} ${names.map(quote).join(", ")}`;
}
