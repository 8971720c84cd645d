// The tables of users, delegations, findings and the policy.
import { RULE_RECORDS } from "../iam/audit/rules";
import { adminStatus } from "../iam/compare/by-name";
import { INACTIVE, SECOND_FACTOR } from "../iam/compare/fields";
import { indexBy } from "../iam/index-by";
import { findsAdministrators, type Rule } from "../iam/schema/audit";
import type { Role } from "../iam/schema/user";
import { listOf, yesOrNo } from "../iam/text";
import { dateOf } from "../iam/time";
import { describeRole } from "../iam/users/roles";
import { keyOf, type Report, type ReportedFinding, type ReportedUser } from "./report";
import { type Column, note, type Subject, subjectColumns, type Table, tableOf } from "./table";
import { dateOrNever, policyLines } from "./words";

const UNKNOWN = "unknown";

export const activeKeyCount = ({ accessKeys }: Pick<ReportedUser, "accessKeys">): string | undefined =>
  accessKeys && String(accessKeys.filter(({ active }) => active).length);

const roleNames = ({ roles }: { roles?: Role[] }): string | undefined =>
  roles && listOf([...new Set(roles.map(({ name, displayName }) => displayName ?? name))]);

const grants = ({ roles }: { roles: Role[] }): string => roles.map(describeRole).join("; ") || "none";

export function usersTable(report: Report, { namesRoles = true } = {}): Table {
  // Names repeat across Keystone's domains.
  const spansDomains = report.parts.some(({ users = [] }) => new Set(users.map(({ domainId }) => domainId)).size > 1);
  return tableOf(report, "Users", report.users, [
    ["Name", (user) => user.name],
    note("Domain", (user) => (spansDomains ? user.domainId : undefined)),
    ["Enabled", (user) => yesOrNo(user.enabled), UNKNOWN],
    ["Admin", (user) => yesOrNo(adminStatus(user)), UNKNOWN],
    ["Password expires", (user) => dateOrNever(user.passwordExpiresAt), UNKNOWN],
    ["Groups", ({ groups }) => groups && listOf(groups), UNKNOWN],
    ["Roles", (user) => (namesRoles ? roleNames(user) : undefined), UNKNOWN],
    ["Second factor", SECOND_FACTOR.words, UNKNOWN],
    ["Active keys", activeKeyCount, UNKNOWN],
    ["Last sign-in", (user) => dateOrNever(user.lastLoginAt), UNKNOWN],
    note("Email", (user) => user.email || undefined),
    note("Description", (user) => user.description || undefined),
  ]);
}

export function subjectOf({ account, kind, userId, userName }: ReportedFinding): Subject {
  return { account, kind, id: userId, name: userName };
}

/** Whether each subject is approved under a rule, if that rule was checked. */
function approvalColumn(report: Report, rule: Rule): Column<Subject> {
  const lapseOf = lapses(report);
  const describe = (finding: ReportedFinding): string => {
    const { reason, approvedBy, until } = finding;
    if (reason) return `yes${approvedBy ? `, by ${approvedBy}` : ""}${until ? `, until ${dateOf(until)}` : ""}`;
    const lapse = lapseOf(finding);
    return lapse ? `lapsed on ${dateOf(lapse)}` : "no";
  };
  // An open finding comes last, so it wins over an approval of a part.
  const approvals = new Map(
    [...report.exempted, ...(report.findings ?? [])]
      .filter((finding) => finding.rule === rule)
      .map((finding) => [keyOf(finding.account, finding.userId, finding.kind), describe(finding)]),
  );
  return ["Approved", ({ account, id, kind }) => approvals.get(keyOf(account, id, kind))];
}

/** When an administrator's last approval lapsed. A lapsed exemption has only a name, so it says nothing of namesakes. */
function lapses({ lapsed, users, delegations }: Report): (finding: ReportedFinding) => string | undefined {
  const nameKey = ({ account, name }: { account: string; name: string }): string => keyOf(account, name);
  const approvals = indexBy(
    lapsed.filter(({ rule }) => !rule || findsAdministrators(rule)),
    nameKey,
  );
  const namesakes = indexBy<Subject>([...users, ...delegations], nameKey);
  return ({ account, userName }) => {
    const key = keyOf(account, userName);
    if (namesakes.get(key)?.length !== 1) return undefined;
    return approvals
      .get(key)
      ?.map(({ until }) => until)
      .sort()
      .at(-1);
  };
}

/** Those who may be administrators follow those who are. */
export function administratorsTable(report: Report): Table {
  const having = (status: true | "maybe"): ReportedUser[] =>
    report.users.filter((user) => adminStatus(user) === status);
  const rows = [...having(true), ...having("maybe")];
  return tableOf(report, "Administrators", rows, [
    ...subjectColumns(report, rows, (user) => user),
    ["Admin", (user) => (user.isAdmin ? undefined : "maybe"), "yes"],
    ["Enabled", (user) => yesOrNo(user.enabled), UNKNOWN],
    ["Why", (user) => user.adminReasons?.join(" ")],
    approvalColumn(report, "administrator"),
  ]);
}

export function delegationsTable(report: Report, { namesScopes = false } = {}): Table {
  return tableOf(report, "Delegations", report.delegations, [
    ...subjectColumns(report, report.delegations, (one) => one),
    ["Who gets in", ({ party, isService }) => party + (isService ? " (a cloud service)" : "")],
    ["Works", ({ inactive }) => inactive && `no, ${INACTIVE[inactive]}`, "yes"],
    ["Ends", (one) => dateOrNever(one.expiresAt)],
    ["Admin", (one) => yesOrNo(one.isAdmin)],
    note("Roles", namesScopes ? grants : roleNames),
    note("Why", (one) => one.adminReasons?.join(" ")),
    approvalColumn(report, "delegatedAdministrator"),
  ]);
}

export function mappingsTable(report: Report): Table {
  const rows = report.delegations.flatMap(({ account, name, mapping = [] }) =>
    mapping.map((sentence) => ({ account, name, sentence })),
  );
  return tableOf(report, "Identity providers", rows, [
    ["Provider", (row) => row.name],
    ["Who gets what", (row) => row.sentence],
  ]);
}

export function policyTable(report: Report): Table {
  const rows = report.parts.flatMap(({ account, policy = {} }) =>
    policyLines(policy).map(([setting, value]) => ({ account, setting, value })),
  );
  return tableOf(report, "Account policy", rows, [
    ["Setting", (row) => row.setting],
    ["Value", (row) => row.value],
  ]);
}

const RULE: Column<{ rule?: Rule }> = ["Rule", ({ rule }) => (rule ? RULE_RECORDS[rule].title : "All")];
const MESSAGE: Column<ReportedFinding> = ["Finding", (finding) => finding.message];
const REASON: Column<{ reason?: string }> = ["Reason", ({ reason }) => reason];
const APPROVER: Column<{ approvedBy?: string }> = ["Approved by", ({ approvedBy }) => approvedBy];

function tableOfFindings(
  report: Report,
  title: string,
  rows: ReportedFinding[],
  rest: Column<ReportedFinding>[],
): Table {
  return tableOf(report, title, rows, [...subjectColumns(report, rows, subjectOf), ...rest]);
}

export function findingsTable(report: Report): Table {
  const severity: Column<ReportedFinding> = ["Severity", (finding) => finding.severity];
  return tableOfFindings(report, "Findings", report.findings ?? [], [RULE, MESSAGE, severity]);
}

export function ruleTable(report: Report, rule: Rule): Table {
  const findings = (report.findings ?? []).filter((finding) => finding.rule === rule);
  return tableOfFindings(report, RULE_RECORDS[rule].title, findings, [MESSAGE]);
}

export function exemptedTable(report: Report): Table {
  const end: Column<ReportedFinding> = ["Until", ({ until }) => (until ? dateOf(until) : "no end")];
  return tableOfFindings(report, "Exempted", report.exempted, [RULE, MESSAGE, REASON, APPROVER, end]);
}

export function lapsedTable(report: Report): Table {
  return tableOf(report, "Lapsed exemptions", report.lapsed, [
    ["Name", ({ name }) => name],
    RULE,
    REASON,
    APPROVER,
    ["Lapsed on", ({ until }) => dateOf(until)],
  ]);
}
