// What a report covers, as plain text, so that a part of an account cannot pass for the whole, nor "not checked" for "clean".
import { RULE_RECORDS } from "../iam/audit/rules";
import type { AnyResult, Evidence } from "../iam/schema/any-result";
import { isOn, type Rule, RULES, type Rules } from "../iam/schema/audit";
import { count } from "../iam/text";
import { dateOf, respell } from "../iam/time";
import type { Part, Report } from "./report";
import { summaryOf } from "./verdict";

export type Line = [label: string, text: string];

/** Paragraphs of labelled lines: one for each result, and one for what all results share. */
export function scopeOf(report: Report, { namesRules = true } = {}): Line[][] {
  const { parts, isCombined } = report;
  const terms = parts.map((part) => [
    ...filtersLine(part),
    ...(namesRules ? checkedLines(part, report) : []),
    ...readingLines(part, report),
  ]);
  const shared = terms[0]!.filter(([label, text]) =>
    terms.every((lines) => lines.some((line) => line[0] === label && line[1] === text)),
  );
  if (!isCombined) return [[...accountLine(parts[0]!), ...shared]].filter((lines) => lines.length > 0);
  const own = parts.map((part, index): Line[] => [
    ...accountLine(part, part.account),
    ...terms[index]!.filter(([label]) => !shared.some((line) => line[0] === label)),
    ["Result", summaryOf([part])],
  ]);
  return [...own, shared].filter((lines) => lines.length > 0);
}

/** Whether each result says when it was read, or that it does not know. Otherwise the caller's date is the report's. */
export const showsReading = ({ parts, isSaved }: Report): boolean => isSaved || parts.some(({ evidence }) => evidence);

function accountLine({ scope }: Part, label = scope?.accountName): Line[] {
  if (!scope) return label ? [["Account", `${label}.`]] : [];
  const { accountId, endpoint } = scope;
  if (!accountId)
    return [["Account", `All that the credentials see at ${label?.startsWith(endpoint) ? label : endpoint}.`]];
  return [["Account", `${label && label !== accountId ? `${label}, id ${accountId},` : accountId} at ${endpoint}.`]];
}

function checkedLines(part: Part, report: Report): Line[] {
  if (report.findings && !part.findings) return [["Checked", "Nothing. This is a list, not an audit."]];
  return part.rules ? ruleLines(part.rules) : [];
}

function filtersLine({ scope, users }: AnyResult): Line[] {
  if (!scope) return [];
  const given = Object.entries(scope.filters)
    .map(([key, value]) => `${key} = ${JSON.stringify(value)}`)
    .join(" and ");
  if (users) return [["Filters", given ? `Only users with ${given}.` : "None, so every user."]];
  return [["Filters", given ? `Delegations with ${given}.` : "None, so every delegation that works."]];
}

function ruleLines(rules: Rules): Line[] {
  const label = (rule: Rule): string =>
    RULE_RECORDS[rule].title +
    (typeof rules[rule] === "number" ? ` (${count(rules[rule], RULE_RECORDS[rule].unit ?? "day")})` : "");
  const line = (start: string, chosen: Rule[]): Line[] =>
    chosen.length > 0 ? [[start, `${chosen.map(label).join(", ")}.`]] : [];
  return [
    ...line(
      "Checked",
      RULES.filter((rule) => isOn(rules, rule)),
    ),
    ...line(
      "Not checked",
      RULES.filter((rule) => !isOn(rules, rule)),
    ),
  ];
}

export function describeReading(evidence: Evidence | undefined): string {
  if (!evidence) return "The result does not say when, or by whom.";
  const time = respell(evidence.readAt).slice(0, 16).replace("T", " ");
  return `${time} UTC by otc-iam ${evidence.version}, signed in as ${evidence.signedInAs}.`;
}

function readingLines({ evidence, comparison }: Part, report: Report): Line[] {
  const lines: Line[] = [];
  if (showsReading(report)) {
    lines.push(["Read", describeReading(evidence)]);
    const assumed = evidence?.asOf ?? report.asOf;
    if (assumed) lines.push(["Assumed date", `${dateOf(respell(assumed))}. The data is from the time of reading.`]);
  }
  if (comparison && (showsReading(report) || report.since?.evidence))
    lines.push(["Earlier result", describeEarlier(report.since?.evidence)]);
  return lines;
}

function describeEarlier(evidence: Evidence | undefined): string {
  return describeReading(evidence) + (evidence?.asOf ? ` Its assumed date was ${dateOf(respell(evidence.asOf))}.` : "");
}
