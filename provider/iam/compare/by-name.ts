// Groups, roles and policies, as far as a result without canonical data shows them.
import { sortedSet } from "../canonical";
import { indexBy } from "../index-by";
import type { AnyUser } from "../schema/any-result";
import type { Role } from "../schema/user";
import { quote } from "../text";
import { describeRole } from "../users/roles";
import { type Difference, type Field, list, type ListWords, quoted, SAME } from "./field";
import { adminGroupReasonIn, areCertain, type PolicyReason, policyReasonsIn } from "./saved-sentences";

/** A user or a delegation. */
export type Holder = Pick<AnyUser, "groups" | "roles" | "isAdmin" | "adminReasons">;

export const GROUP_WORDS: ListWords = {
  label: "Groups",
  added: "Joined the group",
  removed: "Left the group",
  show: quoted,
};
export const ROLE_WORDS: ListWords = { label: "Roles", added: "Gained the role", removed: "Lost the role" };

/** Whether a user administers: `"maybe"` if an identity provider can make it so, and undefined if roles were not read. */
export const adminStatus = ({ isAdmin, adminReasons }: Holder): boolean | "maybe" | undefined =>
  isAdmin ?? (adminReasons && "maybe");

/** As `adminStatus`, but undefined also where `omitFields` has taken `isAdmin` from an administrator. */
export const statedStatus = (holder: Holder): ReturnType<typeof adminStatus> =>
  holder.isAdmin ?? (holder.adminReasons && areCertain(holder.adminReasons) ? undefined : adminStatus(holder));

const roleList = list(
  ROLE_WORDS,
  (holder: Holder) => holder.roles,
  (a, b) => a.name === b.name && a.scope === b.scope && a.scopeName === b.scopeName && a.group === b.group,
  (role) => ({
    id: JSON.stringify([role.name, role.scope, role.scopeName, role.group]),
    text: describeRole(role),
    group: role.group === undefined ? undefined : { name: role.group },
  }),
);

export const rolesByName: Field<Holder> = {
  label: roleList.label,
  differences(earlier, later) {
    const differences = roleList.differences(earlier, later);
    if (!differences?.length) return differences;
    const [before, after] = [new Set(earlier.groups), new Set(later.groups)];
    return differences.map(({ group, ...rest }) =>
      group && before.has(group.name) && after.has(group.name) ? { ...rest, group } : rest,
    );
  },
};

/** What the reasons of someone who administers in both results show, and no other field does. */
export const reasonsBySentence: Field<Holder> = {
  label: "Reason for being an administrator",
  differences(earlier, later) {
    if (!adminStatus(earlier) || !adminStatus(later)) return SAME;
    const [before, after] = [earlier.adminReasons, later.adminReasons];
    if (before?.join("\n") === after?.join("\n")) return SAME;
    const statuses = [statedStatus(earlier), statedStatus(later)];
    if (statuses.includes("maybe") && statuses.includes(true)) return SAME;
    if (!before || !after || !earlier.roles || !later.roles) return undefined;
    const [wasMember, isMember] = [adminGroupReasonIn(before), adminGroupReasonIn(after)];
    const showsInGroups = earlier.groups && later.groups;
    return [
      ...(showsInGroups || !wasMember === !isMember ? [] : [reasonDifference(wasMember, isMember)]),
      ...editedPolicies(earlier.roles, later.roles, before, after),
    ];
  },
};

function editedPolicies(oldRoles: Role[], roles: Role[], before: string[], after: string[]): Difference[] {
  const [old, now] = [before, after].map((reasons) => indexBy(policyReasonsIn(reasons), ({ policy }) => policy));
  const [oldNames, names] = [oldRoles, roles].map(
    (held) => new Map(held.map(({ name, displayName = name }) => [name, quote(displayName)])),
  );
  const causesOf = (reasons: PolicyReason[] = []): string => sortedSet(reasons.map(({ cause }) => cause)).join(" ");
  const sentencesOf = (reasons?: PolicyReason[]): string | undefined =>
    reasons?.map(({ sentence }) => sentence).join(" ");
  return [...names!].flatMap(([name, displayName]) => {
    if (!oldNames!.has(name)) return [];
    const [was, is] = [old!.get(oldNames!.get(name)!), now!.get(displayName)];
    return causesOf(was) === causesOf(is) ? [] : reasonDifference(sentencesOf(was), sentencesOf(is));
  });
}

/** A reason names only one action, so it cannot show that a policy which still administers became narrower. */
function reasonDifference(before: string | undefined, after: string | undefined): Difference {
  if (!after) return { before, isGain: false, message: `No longer a reason for being an administrator: ${before}` };
  if (!before) return { after, isGain: true, message: `New reason for being an administrator: ${after}` };
  const message = `Reason for being an administrator: was ${before.slice(0, -1)}, now ${after}`;
  return { before, after, isGain: true, message };
}
