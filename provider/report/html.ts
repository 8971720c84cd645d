import { RULES } from "../iam/schema/audit";
import { printable } from "../iam/text";
import { dateOf, DAY_MS, formatInstant, parseInstant } from "../iam/time";
import type { Report } from ".";
import { STYLE } from "./html-style";
import { count, type ReportedUser, RULE_TITLES, scopeOf, summaryOf, type Table, tablesOf, titleOf } from "./tables";

const WEEKS = 12;
const WEEK_MS = 7 * DAY_MS;
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

const escape = (text: string): string =>
  printable(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
const dayAndMonth = (date: Date): string => `${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}`;

/** How many of the expiries lie after `from` and no later than `to`, both in weeks from now. */
type Between = (from: number, to: number) => number;

function totals({ users, findings, exempted = [] }: Report, between: Between): string {
  const tile = (value: number, label: string, tone = ""): string =>
    `<div class="tile ${value > 0 ? tone : ""}"><b>${value}</b>${label}</div>`;
  // A field that was omitted gets no total, rather than a zero.
  const knows = (field: keyof ReportedUser): boolean => users.every((user) => user[field] !== undefined);
  const overview = [
    tile(users.length, users.length === 1 ? "user" : "users"),
    knows("enabled") ? tile(users.filter(({ enabled }) => !enabled).length, "disabled") : "",
    knows("passwordExpiresAt") ? tile(between(-Infinity, 0), "with an expired password", "bad") : "",
    knows("passwordExpiresAt") ? tile(between(0, 2), "expiring within 14 days", "soon") : "",
    findings
      ? tile(findings.length, findings.length === 1 ? "finding" : "findings", "bad") + tile(exempted.length, "exempted")
      : "",
  ];
  const byRule = RULES.map(
    (rule) => [RULE_TITLES[rule], findings?.filter((one) => one.rule === rule).length ?? 0] as const,
  )
    .filter(([, total]) => total > 0)
    .map(([title, total]) => `<li>${title} <b>${total}</b></li>`);
  return `<div class="tiles">${overview.join("")}</div>${byRule.length > 0 ? `<ul class="rules">${byRule.join("")}</ul>` : ""}`;
}

function timeline(between: Between, now: number): string {
  if (between(-Infinity, Infinity) === 0) return "";
  const bars = [
    { label: "Expired", tone: "bad", total: between(-Infinity, 0) },
    ...Array.from({ length: WEEKS }, (_, week) => ({
      label: dayAndMonth(new Date(now + week * WEEK_MS)),
      tone: week < 2 ? "soon" : "",
      total: between(week, week + 1),
    })),
  ];
  const tallest = Math.max(1, ...bars.map(({ total }) => total));
  const items = bars.map(({ label, tone, total }) => {
    const bar = `<i style="height:${Math.ceil((80 * total) / tallest)}px"></i>`;
    return `<li class="${tone}"><b>${total || ""}</b>${bar}<span>${label}</span></li>`;
  });
  const later = count(between(WEEKS, Infinity), "password");
  return `<section class="chart"><h2>Password expiries by week</h2><ol>${items.join("")}</ol><p>Expiring later: ${later}.</p></section>`;
}

function table({ title, headings, rows }: Table): string {
  const cell = (text: string): string =>
    `<td${/^\d{4}-\d\d-\d\d$/.test(text) ? ' class="date"' : ""}>${escape(text)}</td>`;
  const head = headings.map((heading) => `<th scope="col">${heading}</th>`).join("");
  const body = rows.map((row) => `<tr>${row.map(cell).join("")}</tr>`).join("\n");
  return `<section><h2>${title}</h2><table><thead><tr>${head}</tr></thead><tbody>\n${body}\n</tbody></table></section>`;
}

export function renderHtml(report: Report, now: number): string {
  const expiries = report.users.flatMap(({ enabled, passwordExpiresAt: at }) =>
    at && enabled !== false ? parseInstant(at) : [],
  );
  const between: Between = (from, to) =>
    expiries.filter((expiry) => expiry > now + from * WEEK_MS && expiry <= now + to * WEEK_MS).length;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${titleOf(report)}</title>
<style>${STYLE}</style>
</head>
<body>
<h1>${titleOf(report)}</h1>
<p>${summaryOf(report)} As of ${dateOf(formatInstant(now))}. Dates are UTC, and expiries count enabled users only.</p>
<p>${scopeOf(report).join(" ")}</p>
${[totals(report, between), timeline(between, now), ...tablesOf(report).map(table)].join("\n")}
</body>
</html>
`;
}
