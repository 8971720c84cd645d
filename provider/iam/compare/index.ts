import { z } from "zod";
import { ACCESS_VERSION, type AccountAccess, delegationKey, unpackAccess } from "../audit/saved-access";
import { IamError } from "../errors";
import { type AnyResult, anyResultSchema } from "../schema/any-result";
import type { Change, Comparison } from "../schema/comparison";
import { DELEGATION_KINDS } from "../schema/delegation";
import { parseArguments } from "../schema/validate";
import { byNameThenId } from "../text";
import { unexplainedChanges } from "./approvals";
import { blindSpotsOf } from "./blind-spots";
import { accessDifferences, groupDifferences } from "./by-access";
import { assertComparable, type SourcedResult } from "./comparable";
import { DELEGATION_FIELDS, pattern, POLICY_FIELDS, userFields } from "./fields";
import { describeNewDelegation, describeNewUser } from "./newcomers";
import { unheldPolicyDifferences } from "./role-edits";
import { compareSubjects, type DetailedChange, type Differences } from "./subjects";

/** A comparison that also knows what caused each change, and for whom each field was not compared. */
export interface DetailedComparison extends Differences {
  blindSpots: string[];
  /** Whether both results have the canonical data. */
  hasAccess: boolean;
}

type AccessPair = [before: AccountAccess, after: AccountAccess];

const pairSchema = z.object({ before: anyResultSchema, after: anyResultSchema });
const PARTS = { users: "Users", delegations: "Delegations", policy: "Account policy", access: "Access data" };

/** What changed from one list, audit or set of delegations to a later one. It needs no server. */
export function compareResults(before: unknown, after: unknown): Comparison {
  // parseArguments copies what it is given, which is slow for a long list, so it only words the error.
  const pair = pairSchema.safeParse({ before, after }).data ?? parseArguments(pairSchema, { before, after });
  return withoutDetails(compare(pair.before, pair.after));
}

export function withoutDetails({ changes, gaps, blindSpots }: DetailedComparison): Comparison {
  return {
    changes: changes.map(publicChange),
    notCompared: [...new Set(gaps.map(({ field }) => field))].sort(),
    ...(blindSpots.length > 0 && { blindSpots }),
  };
}

function publicChange({ change, kind, id, name, field, before, after, isGain, message }: DetailedChange): Change {
  const entries = Object.entries({ change, kind, id, name, field, before, after, isGain, message });
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as Change;
}

/** `compareResults` for results that have been validated. */
export function compare(before: SourcedResult, after: SourcedResult): DetailedComparison {
  assertComparable(before, after);
  const [old, now] = [accessIn(before, "The earlier result"), accessIn(after, "The later result")];
  const access: AccessPair | undefined = old && now && [old, now];
  const parts = [
    ...compareUsers(before, after, access),
    ...compareDelegations(before, after, access),
    ...compareAccounts(before, after, access),
  ];
  const found = parts.flatMap(({ changes }) => changes);
  const changes = found.concat(unexplainedChanges(before, after, found));
  const oneSided = (Object.keys(PARTS) as (keyof typeof PARTS)[]).filter((part) => !before[part] !== !after[part]);
  const gaps = [...oneSided.map((field) => ({ field, label: PARTS[field] })), ...parts.flatMap(({ gaps }) => gaps)];
  return {
    changes: changes.sort((a, b) => +b.isGain - +a.isGain || byNameThenId(a, b)),
    gaps,
    blindSpots: blindSpotsOf(before, after, gaps, access),
    hasAccess: !!access,
  };
}

/** Undefined if the result has none, or that of a later release. */
function accessIn({ access, source }: SourcedResult, label: string): AccountAccess | undefined {
  if (!access || access.version > ACCESS_VERSION) return undefined;
  const unpacked = unpackAccess(access);
  if (unpacked) return unpacked;
  throw new IamError(
    "INVALID_ARGUMENT",
    `${source ?? label} has damaged data under access. If it was edited, restore it.`,
  );
}

function compareUsers({ users: before }: AnyResult, { users: after }: AnyResult, access?: AccessPair): Differences[] {
  if (!before || !after) return [];
  return [
    compareSubjects(before, after, {
      fields: userFields(before, after, access !== undefined),
      describeNew: describeNewUser,
      access: access && {
        of: ({ id }) => [access[0].users.get(id), access[1].users.get(id)],
        differences: (old, now) => [...groupDifferences(old, now), ...accessDifferences(old, now)],
      },
    }),
  ];
}

function compareDelegations(before: AnyResult, after: AnyResult, access?: AccessPair): Differences[] {
  if (!before.delegations || !after.delegations) return [];
  // An id is unique only within its kind.
  return DELEGATION_KINDS.map((kind) => {
    const [earlier, later] = [before, after].map(({ delegations }) => delegations!.filter((one) => one.kind === kind));
    return compareSubjects(earlier!, later!, {
      kind,
      fields: DELEGATION_FIELDS,
      describeNew: describeNewDelegation,
      access: access && {
        of: (one) => [access[0].delegations.get(delegationKey(one)), access[1].delegations.get(delegationKey(one))],
        differences: accessDifferences,
      },
    });
  });
}

function compareAccounts(before: AnyResult, after: AnyResult, access?: AccessPair): Differences[] {
  if (!before.policy || !after.policy) return [];
  const id = after.scope?.accountId ?? "account";
  const account = { id, name: after.scope?.accountName ?? id };
  const [earlier, later] = [before.policy, after.policy].map((policy) => [{ ...account, ...policy }]);
  const withAccess = access && {
    "password.pattern": pattern(null),
    customPolicies: { label: "Custom policies", differences: () => unheldPolicyDifferences(...access) },
  };
  return [compareSubjects(earlier!, later!, { kind: "account", fields: { ...POLICY_FIELDS, ...withAccess } })];
}
