// Which exemption covers which finding.
import type { Directory } from "../directory/directory";
import { indexBy } from "../index-by";
import {
  type AuditResult,
  DELEGATION_RULES,
  type Exemption,
  findsAdministrators,
  POLICY_RULES,
  type Rule,
} from "../schema/audit";
import { defined } from "../schema/defined";
import { parseInstant, respell } from "../time";
import { type DetailedFinding, publicFinding, type Subject } from "./rule";
import { ambiguousAmong, isNamed } from "./through";

/** What the exemptions are held against. */
export interface Audited {
  subjects: Subject[];
  findings: DetailedFinding[];
  now: number;
  /** The names in a `through` that both a group and a role have. */
  ambiguousNames: string[];
}

/** Why an exemption does not cover a finding that it is for. */
export type Obstacle = "lapsed" | "changed" | "unread" | "contradiction" | "namesakes" | "through";

/** An exemption, and what it is for. */
export interface Match {
  exemption: Exemption;
  isLapsed: boolean;
  /** Everyone and everything of its name, and those whom it is for. */
  named: Subject[];
  subjects: Subject[];
  /** It covers those without an obstacle. */
  targets: { finding: DetailedFinding; obstacle?: Obstacle }[];
}

/** The exemption that covers each finding that has one. */
export type Cover = Map<DetailedFinding, Exemption>;

/** The server is asked only if there is an administrator to approve, since other rules may lack the permission. */
export function ambiguousNamesIn(
  directory: Directory,
  all: Exemption[],
  findings: DetailedFinding[],
): Promise<string[]> {
  const exemptions = findings.some(({ rule }) => findsAdministrators(rule)) ? all : [];
  return ambiguousAmong(
    directory,
    exemptions.flatMap(({ through = [], fingerprint }) => (fingerprint ? [] : through)),
  );
}

export function matchExemptions(
  exemptions: Exemption[],
  { subjects: all, findings, now, ambiguousNames }: Audited,
): Match[] {
  const subjectsByName = indexBy(all, ({ name }) => name);
  const subjectsById = indexBy(all, ({ id }) => id);
  const bySubject = indexBy(findings, ({ subject }) => keyOf(subject));
  const byFingerprint = indexBy(findings, ({ fingerprint }) => fingerprint);

  return exemptions.map((exemption) => {
    const { name, userId, until, through, fingerprint } = exemption;
    const isLapsed = until !== undefined && parseInstant(until) <= now;
    const named = subjectsByName.get(name) ?? [];
    const approved = fingerprint ? byFingerprint.get(fingerprint) : undefined;
    // If no finding has its fingerprint, the other keys tell which one it was for, so that the warning can say so.
    const subjects = approved
      ? [approved[0]!.subject]
      : subjectsOf(exemption, fingerprint && userId ? (subjectsById.get(userId) ?? []) : named);
    const meant =
      approved ??
      subjects.flatMap((subject) => bySubject.get(keyOf(subject)) ?? []).filter(({ rule }) => waives(exemption, rule));

    function obstacleTo(finding: DetailedFinding): Obstacle | undefined {
      const { rule, subject, routes } = finding;
      if (isLapsed) return "lapsed";
      // Otherwise an entry could tell its reviewer of one finding, and approve another.
      if (approved) return isFor(exemption, subject) && waives(exemption, rule) ? undefined : "contradiction";
      if (fingerprint) return finding.fingerprint ? "changed" : "unread";
      // Otherwise anyone could borrow an approval, by giving its name to a credential or a user in another domain.
      if (subjects.length > 1 && (subject.kind || findsAdministrators(rule))) return "namesakes";
      if (!through || !findsAdministrators(rule)) return undefined;
      return routes?.every((route) => isNamed(route, through, ambiguousNames)) ? undefined : "through";
    }

    const targets = meant.map((finding) => ({ finding, obstacle: obstacleTo(finding) }));
    return { exemption, isLapsed, named, subjects, targets };
  });
}

const keyOf = ({ kind, id }: Subject): string => `${kind} ${id}`;

function isFor({ userId, kind, rule }: Exemption, subject: Subject): boolean {
  return (
    (userId ?? subject.id) === subject.id &&
    (kind ?? subject.kind) === subject.kind &&
    (!rule || appliesTo(rule, subject))
  );
}

/** Anyone can name a credential after an exempt user. So a user goes first, and a name alone means only a user. */
function subjectsOf(exemption: Exemption, candidates: Subject[]): Subject[] {
  const { kind, userId, rule, fingerprint } = exemption;
  const fitting = candidates.filter((subject) => isFor(exemption, subject));
  const users = fitting.filter((subject) => !subject.kind);
  return users.length > 0 || !(kind ?? userId ?? rule ?? fingerprint) ? users : fitting;
}

function appliesTo(rule: Rule, { kind }: Subject): boolean {
  if (POLICY_RULES.some((one) => one === rule)) return kind === "account";
  if (DELEGATION_RULES.some((one) => one === rule)) return kind !== undefined && kind !== "account";
  return kind === undefined || (kind === "identityProvider" && rule === "administrator");
}

/** Both rules on administrators say the same of a provider, so one approval serves both. */
function waives({ rule: waived }: Exemption, rule: Rule): boolean {
  return (waived ?? rule) === rule || (findsAdministrators(waived) && findsAdministrators(rule));
}

/** Of several exemptions, the first covers the finding. */
export function coverOf(matches: Match[]): Cover {
  const cover: Cover = new Map();
  for (const { exemption, targets } of matches)
    for (const { finding, obstacle } of targets) if (!obstacle && !cover.has(finding)) cover.set(finding, exemption);
  return cover;
}

/** Divides the findings into those that stand and those that an exemption covers. */
export function applyExemptions(
  all: DetailedFinding[],
  matches: Match[],
  cover: Cover,
): Pick<AuditResult, "findings" | "exempted" | "lapsed"> {
  const findings = all.filter((finding) => !cover.has(finding)).map(publicFinding);
  const exempted = all.flatMap((finding) => {
    if (!cover.has(finding)) return [];
    const { reason, until, approvedBy } = cover.get(finding)!;
    return defined({ ...publicFinding(finding), reason, until: until && respell(until), approvedBy });
  });
  const lapsed = matches
    .filter(({ isLapsed }) => isLapsed)
    .map(({ exemption: { name, rule, reason, until, approvedBy } }) =>
      defined({ name, rule, reason, until: respell(until!), approvedBy }),
    );
  return { findings, exempted, ...(lapsed.length > 0 && { lapsed }) };
}
