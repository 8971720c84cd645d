// An administrator's fingerprint covers facts that no other field of a result may show.
import { findsAdministrators, type Finding } from "../schema/audit";
import type { AnyResult } from "../schema/any-result";
import { TERM_FIELDS } from "../directory/access";
import type { DetailedChange } from "./subjects";

/** A change of one of these can be why a fingerprint has moved. */
const CAUSES = ["groups", "roles", "permissions", "adminReasons", "mapping", "expiresAt", ...TERM_FIELDS];

const keyOf = (kind: Finding["kind"], id: string): string => `${kind} ${id}`;

function administratorsIn({ findings = [], exempted = [] }: AnyResult): Map<string, Finding> {
  const all = [...findings, ...exempted].filter(({ rule, fingerprint }) => fingerprint && findsAdministrators(rule));
  return new Map(all.map((finding) => [keyOf(finding.kind, finding.userId), finding]));
}

/** A gain for each administrator whose fingerprint has moved, if none of `changes` says why. */
export function unexplainedChanges(before: AnyResult, after: AnyResult, changes: DetailedChange[]): DetailedChange[] {
  const earlier = administratorsIn(before);
  const explained = new Set(
    changes.filter(({ field }) => CAUSES.includes(field!)).map(({ kind, id }) => keyOf(kind, id)),
  );
  return [...administratorsIn(after)].flatMap(([key, { kind, userId: id, userName: name, fingerprint }]) => {
    const old = earlier.get(key)?.fingerprint;
    if (!old || old === fingerprint || explained.has(key)) return [];
    const message = "What it may do as an administrator, or who gets that, has changed. These results do not show how.";
    const change = { field: "fingerprint", before: old, after: fingerprint, isGain: true, message };
    return { change: "changed", ...(kind && { kind }), id, name, ...change };
  });
}
