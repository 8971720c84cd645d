// What a rule is, and what it finds.
import type { Topic } from "../directory/directory";
import type { Finding, Rule, SEVERITIES } from "../schema/audit";
import { type Detail, fingerprintOf } from "./fingerprint";
import { formatRoute, type Route } from "./through";

/** Whom or what a finding is about. A user has no `kind`. */
export interface Subject {
  kind?: Finding["kind"];
  id: string;
  name: string;
}

/** What a rule has to say about one subject. */
export interface Problem {
  message: string;
  /** What an approval covers, beside the rule and the subject. Users store a digest of these, so they never change. */
  details: Detail[];
  /** The details that the server did not give. With any, the finding has no fingerprint. */
  unread?: string[];
  /** What makes an administrator one. Absent for other findings, and where it could not be read. */
  routes?: Route[];
  isUnknown?: boolean;
}

export interface RuleRecord<Input> {
  title: string;
  severity: (typeof SEVERITIES)[number];
  /** What the rule's number counts, if not days. */
  unit?: string;
  /** Its setting in the default set, if it is in that. */
  byDefault?: true | number;
  /** The server's blind spots on this topic bear on the rule. */
  topic?: Topic;
  /** `limit` is the rule's number, if it takes one. */
  find(input: Input, limit: number, now: number): Problem[];
}

/** A finding with all that is known of it. Exemptions are held against these. */
export interface DetailedFinding extends Problem {
  rule: Rule;
  severity: Finding["severity"];
  subject: Subject;
  fingerprint?: string;
}

export function detailedFinding(
  rule: Rule,
  severity: Finding["severity"],
  subject: Subject,
  problem: Problem,
): DetailedFinding {
  const fingerprint = problem.unread?.length ? undefined : fingerprintOf(rule, subject, problem.details);
  return { ...problem, rule, severity, subject, fingerprint };
}

export function publicFinding(finding: DetailedFinding): Finding {
  const { rule, subject, message, severity, routes, fingerprint, isUnknown } = finding;
  return {
    rule,
    userId: subject.id,
    userName: subject.name,
    message,
    ...(subject.kind && { kind: subject.kind }),
    severity,
    ...(routes && { through: routes.map(formatRoute) }),
    ...(fingerprint && { fingerprint }),
    ...(isUnknown && { isUnknown }),
  };
}
