// Compares two lists of users, or of delegations of one kind.
import type { HeldAccess } from "../audit/saved-access";
import { onceForEach } from "../once";
import type { Change } from "../schema/comparison";
import { adminStatus, type Holder, statedStatus } from "./by-name";
import type { Difference, Field } from "./field";
import { matchById } from "./match";

export interface DetailedChange extends Change, Pick<Difference, "group" | "administers"> {
  message: string;
  /** Its subject administers, or may, and did not before. */
  isNewAdministrator?: boolean;
}

/** A field that only one of the two results has. */
export interface Gap {
  field: string;
  label: string;
  /** For whom, and out of how many that are in both results. Absent if one result lacks a whole part. */
  subjects?: { kind: Change["kind"]; names: string[]; total: number };
}

export interface Differences {
  changes: DetailedChange[];
  gaps: Gap[];
}

type Subject = Holder & { id: string; name: string; enabled?: boolean };

export interface Method<One> {
  kind?: Change["kind"];
  fields: Record<string, Field<One>>;
  describeNew?(subject: One): string;
  /** If both results have canonical data. */
  access?: {
    of(subject: One): [before?: HeldAccess, after?: HeldAccess];
    differences(before: HeldAccess, after: HeldAccess): Difference[];
  };
}

/** The fields that show by names and sentences what the canonical data shows exactly. */
const BY_NAME = ["groups", "roles", "adminReasons", "party", "mapping"];

export function compareSubjects<One extends Subject>(
  before: One[],
  after: One[],
  method: Method<NoInfer<One>>,
): Differences {
  const { kind, fields, describeNew = () => "New.", access } = method;
  const { added, removed, kept } = matchById(before, after);
  const about = ({ id, name }: One): Pick<Change, "kind" | "id" | "name"> => ({ ...(kind && { kind }), id, name });
  const changes: DetailedChange[] = [
    ...added.map((one) => ({
      change: "added" as const,
      ...about(one),
      isGain: true,
      message: describeNew(one),
      isNewAdministrator: one.enabled !== false && !!adminStatus(one),
    })),
    ...removed.map((one) => ({
      change: "removed" as const,
      ...about(one),
      isGain: false,
      message: "No longer listed.",
    })),
  ];

  const all = Object.entries(fields).map(([field, record]) => ({ field, ...record, skipped: [] as string[] }));
  const besideAccess = all.filter(({ field }) => !BY_NAME.includes(field));
  // Those who hold the same share one object, so a group of thousands is compared once.
  const changesFrom = onceForEach((old: HeldAccess) => onceForEach((now: HeldAccess) => access!.differences(old, now)));
  for (const [earlier, later] of kept) {
    const [old, now] = access?.of(later) ?? [];
    const ofAccess = old && now ? changesFrom(old)(now) : [];
    const note = (field: string | undefined, one: Difference): void => {
      const isNewAdministrator = rankOf(later) > rankOf(earlier);
      const cause = field === "isAdmin" && one.after === true ? promotingGroupIn(ofAccess) : undefined;
      changes.push({ change: "changed", ...about(later), field, ...one, ...cause, isNewAdministrator });
    };
    for (const { field, differences, skipped } of old && now ? besideAccess : all) {
      const found = differences(earlier, later);
      if (!found) skipped.push(later.name);
      else for (const one of found) note(field, one);
    }
    for (const one of ofAccess) note(undefined, one);
  }
  const gaps = all
    .filter(({ skipped }) => skipped.length > 0)
    .map(({ field, label, skipped }) => ({ field, label, subjects: { kind, names: skipped, total: kept.length } }));
  return { changes, gaps };
}

/** The group whose new rights made an administrator, unless the user also gained such rights in another way. */
function promotingGroupIn(differences: Difference[]): Pick<Difference, "group" | "administers"> | undefined {
  const causes = differences.filter(({ isGain, administers }) => isGain && administers);
  if (causes.length === 0 || causes.some(({ group }) => !group)) return undefined;
  return { group: causes[0]!.group, administers: true };
}

/** NaN if it is not known, which is neither more nor less than any other. */
function rankOf(subject: Subject): number {
  const status = subject.enabled === false ? false : statedStatus(subject);
  return status === undefined ? NaN : [false, "maybe", true].indexOf(status);
}
