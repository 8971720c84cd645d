import { RULE_RECORDS, WORST_FIRST } from "../iam/audit/rules";
import { count } from "../iam/text";
import { dateOf, formatInstant, parseInstant } from "../iam/time";
import { changeTables } from "./changes";
import { grantsTable } from "./grants";
import { timeline, totals } from "./html-figures";
import { STYLE } from "./html-style";
import { escape, table } from "./html-table";
import { asOfSentence } from "./outline";
import type { Report } from "./report";
import { describeReading, scopeOf, showsReading } from "./scope";
import type { Table } from "./table";
import * as tables from "./tables";
import { blindSpotsOf, changesSummaryOf, headlineOf, verdictOf } from "./verdict";

/** A section without a body is left out. `size` counts its rows in words, since a bare number reads as a page. */
interface Section {
  id: string;
  title: string;
  size?: string;
  body: string;
}

function scope(report: Report): string {
  const list = (lines: [string, string][]): string =>
    `<dl>${lines.map(([label, text]) => `<dt>${label}:</dt> <dd>${escape(text)}</dd>`).join("\n")}</dl>`;
  return scopeOf(report).map(list).join("\n");
}

function notSeen(report: Report): string {
  const items = blindSpotsOf(report).map((sentence) => `<li>${escape(sentence)}</li>`);
  return items.length > 0 ? `<aside><b>Not seen</b><ul>${items.join("\n")}</ul></aside>` : "";
}

function tableSection(id: string, noun: string, contents: Table, introduction?: string): Section {
  const { title, rows } = contents;
  const body = rows.length > 0 ? (introduction ? `<p>${introduction}</p>` : "") + table(contents) : "";
  return { id, title, size: count(rows.length, noun), body };
}

/** One of several tables with the same headings. Only the headings repeat on a printed page, so there they name it. */
function subTable(contents: Table): string {
  const { title, headings } = contents;
  return table({
    ...contents,
    headings: [...headings.slice(0, -1), `${headings.at(-1)}<span class="print">: ${title}</span>`],
  });
}

function changesSection(report: Report): Section {
  const parts = changeTables(report).map((one) => `<h3>${one.title}</h3>${subTable(one)}`);
  const body = report.since ? `<p>${changesSummaryOf(report)}</p>${parts.join("\n")}` : "";
  return { id: "changes", title: "What changed", size: count(report.changes.length, "change"), body };
}

/** A table for each rule that found something, the worst first, under a line of their totals. */
function findingsSection(report: Report): Section {
  const groups = WORST_FIRST.filter((rule) => report.findings?.some((finding) => finding.rule === rule)).map(
    (rule) => ({
      ...tables.ruleTable(report, rule),
      rule,
      severity: RULE_RECORDS[rule].severity,
    }),
  );
  const links = groups.map(
    ({ rule, title, rows, severity }) =>
      `<li class="${severity}"><a href="#${rule}">${title} <b>${rows.length}</b></a></li>`,
  );
  const parts = groups.map(
    (group) =>
      `<h3 id="${group.rule}" class="${group.severity}">${group.title} <small>${group.severity} · ${count(group.rows.length, "finding")}</small></h3>${subTable(group)}`,
  );
  const body = groups.length > 0 ? `<ul class="rules">${links.join("")}</ul>\n${parts.join("\n")}` : "";
  return { id: "findings", title: "Findings", size: count(report.findings?.length ?? 0, "finding"), body };
}

/** It says what is signed, since it may be printed on a page of its own. */
function signOff(report: Report, now: number): string {
  const boxes = ["Reviewed by", "Date", "Signature", "Decisions and follow-up"].map((label) => `<div>${label}</div>`);
  const subjects = report.parts.map(({ account, evidence }) => {
    const date = showsReading(report)
      ? ` Read: ${describeReading(evidence)}`
      : asOfSentence(report, formatInstant(now));
    return `<p>${escape(`${report.title}, for ${account}.${date}`)}</p>`;
  });
  return `${subjects.join("")}<div class="form">${boxes.join("")}</div>`;
}

function sectionsOf(report: Report, now: number): Section[] {
  return [
    changesSection(report),
    tableSection("administrators", "user", tables.administratorsTable(report)),
    findingsSection(report),
    tableSection(
      "delegations",
      "delegation",
      tables.delegationsTable(report, { namesScopes: true }),
      "These let someone into the account without signing in as one of its users.",
    ),
    tableSection("mappings", "mapping", tables.mappingsTable(report)),
    tableSection("policy", "setting", tables.policyTable(report)),
    tableSection(
      "exempted",
      "finding",
      tables.exemptedTable(report),
      "These findings are known, and someone has accepted them.",
    ),
    tableSection(
      "lapsed",
      "exemption",
      tables.lapsedTable(report),
      "These have run out, and no longer cover any finding.",
    ),
    { id: "expiries", title: "Password expiries by week", body: timeline(report, now) },
    tableSection(
      "roles",
      "row",
      grantsTable(report),
      "Each row has roles, where they apply, and every user who holds them.",
    ),
    tableSection("users", "user", tables.usersTable(report, { namesRoles: false })),
    { id: "sign-off", title: "Sign-off", body: signOff(report, now) },
  ].filter(({ body }) => body);
}

function contents(sections: Section[]): string {
  const link = ({ id, title, size }: Section): string =>
    `<li><a href="#${id}">${title}</a>${size === undefined ? "" : ` <small>(${size})</small>`}</li>`;
  return `<nav><b>Contents</b><ol>${sections.map(link).join("")}</ol></nav>`;
}

/** The instant from which expiries are counted. For saved results it is that of the latest reading. */
function nowOf({ asOf, parts }: Report): number {
  const times = asOf ? [asOf] : parts.flatMap(({ evidence }) => evidence?.asOf ?? evidence?.readAt ?? []);
  return times.length > 0 ? Math.max(...times.map(parseInstant)) : Date.now();
}

export function renderHtml(report: Report): string {
  const now = nowOf(report);
  const sections = sectionsOf(report, now);
  const headline = headlineOf(report);
  const counting = ` Expiries are counted from ${dateOf(formatInstant(now))}, for enabled users only.`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escape(report.title)}</title>
<style>${STYLE}</style>
</head>
<body>
<h1>${escape(report.title)}</h1>
${headline && `<p class="headline">${escape(headline)}</p>`}
<p class="verdict">${verdictOf(report)}${asOfSentence(report, formatInstant(now))}</p>
${notSeen(report)}
${contents(sections)}
${totals(report, now)}
<p class="note">Dates are UTC.${report.users.length > 0 ? counting : ""}</p>
${scope(report)}
${sections.map(({ id, title, body }) => `<section id="${id}"><h2>${title}</h2>${body}</section>`).join("\n")}
</body>
</html>
`;
}
