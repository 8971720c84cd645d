// What the reports say, as plain text. Each format escapes it in its own way.
import { activeKeys } from "../iam/audit/rules";
import { isOn, type Rule, RULES } from "../iam/schema/audit";
import { dateOf } from "../iam/time";
import type { Report } from ".";

export type ReportedUser = Report["users"][number];
export type Column = [heading: string, cell: (user: ReportedUser) => string | undefined];

export interface Table {
  title: string;
  headings: string[];
  rows: string[][];
}

export const RULE_TITLES: Record<Rule, string> = {
  passwordExpired: "Password expired",
  passwordExpiresWithinDays: "Password expires soon",
  passwordNeverExpires: "Password never expires",
  mfaMissing: "No MFA",
  inactiveDays: "Inactive",
  accessKeyOlderThanDays: "Old access key",
  accessKeyUnusedDays: "Unused access key",
  administrator: "Administrator",
  directGrant: "Direct grant",
  groupMissing: "No group",
  ownerHasAccessKey: "Owner has an access key",
  ownerActiveWithinDays: "Owner signed in",
  multipleAccessKeys: "Several access keys",
  consoleUserHasAccessKey: "Console user has an access key",
  passwordWeak: "Weak password",
};

export const yesOrNo = (value: boolean | undefined): string | undefined =>
  value === undefined ? value : value ? "yes" : "no";
export const orElse = (value: string | null | undefined, ifNull: string): string | undefined =>
  value === null ? ifNull : value;
export const count = (n: number, noun: string): string => `${n} ${noun}${n === 1 ? "" : "s"}`;

export const activeKeyCount = (user: ReportedUser): string | undefined =>
  user.accessKeys && String(activeKeys(user).length);
const dateOrNever = (time: string | null | undefined): string | undefined => orElse(time && dateOf(time), "never");

/** A name with a comma is quoted, so that one group does not read as two. */
export function groupsOf({ groups }: ReportedUser): string | undefined {
  return groups && (groups.map((name) => (name.includes(",") ? JSON.stringify(name) : name)).join(", ") || "none");
}

const USER_COLUMNS: Column[] = [
  ["Name", (user) => user.name],
  ["Enabled", (user) => yesOrNo(user.enabled)],
  ["Password expires", (user) => dateOrNever(user.passwordExpiresAt)],
  ["Groups", groupsOf],
  ["MFA", (user) => orElse(user.loginProtection, "none")],
  ["Active keys", activeKeyCount],
  ["Last sign-in", (user) => dateOrNever(user.lastLoginAt)],
  ["Email", (user) => user.email || undefined],
  ["Description", (user) => user.description || undefined],
];

export function titleOf(report: Report): string {
  return report.findings ? "IAM access review" : "IAM users";
}

export function summaryOf({ users, findings, exempted = [] }: Report): string {
  if (!findings) return `${count(users.length, "user")}.`;
  const affected = new Set(findings.map(({ userId }) => userId)).size;
  const verdict = affected > 0 ? `${count(findings.length, "finding")} for ${affected} of` : "No findings among";
  return `${verdict} ${count(users.length, "user")}.${exempted.length > 0 ? ` ${exempted.length} exempted.` : ""}`;
}

/** Which rules were checked and which were not, so that "not checked" cannot pass for "clean". */
export function scopeOf({ rules }: Report): string[] {
  if (!rules) return [];
  const label = (rule: Rule): string =>
    RULE_TITLES[rule] + (typeof rules[rule] === "number" ? ` (${count(rules[rule], "day")})` : "");
  const sentence = (start: string, chosen: Rule[]): string[] =>
    chosen.length > 0 ? [`${start}: ${chosen.map(label).join(", ")}.`] : [];
  return [
    ...sentence(
      "Checked",
      RULES.filter((rule) => isOn(rules, rule)),
    ),
    ...sentence(
      "Not checked",
      RULES.filter((rule) => !isOn(rules, rule)),
    ),
  ];
}

/** The tables that have rows, findings first. A column that nobody has a value for is left out. */
export function tablesOf({ users, findings = [], exempted = [] }: Report): Table[] {
  const columns = USER_COLUMNS.filter(([, cell]) => users.some((user) => cell(user) !== undefined));
  return [
    {
      title: "Findings",
      headings: ["User", "Rule", "Finding"],
      rows: findings.map(({ userName, rule, message }) => [userName, RULE_TITLES[rule], message]),
    },
    {
      title: "Exempted",
      headings: ["User", "Rule", "Finding", "Reason", "Until"],
      rows: exempted.map((one) => [
        one.userName,
        RULE_TITLES[one.rule],
        one.message,
        one.reason,
        dateOf(one.until ?? ""),
      ]),
    },
    {
      title: "Users",
      headings: columns.map(([heading]) => heading),
      rows: users.map((user) => columns.map(([, cell]) => cell(user) ?? "")),
    },
  ].filter(({ rows }) => rows.length > 0);
}
