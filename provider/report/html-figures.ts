// The page's totals, and its chart of password expiries.
import { adminStatus } from "../iam/compare/by-name";
import { count } from "../iam/text";
import { DAY_MS, parseInstant } from "../iam/time";
import type { Report, ReportedUser } from "./report";

const WEEKS = 12;
const WEEK_MS = 7 * DAY_MS;
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

const dayAndMonth = (date: Date): string => `${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}`;

/** How many of the expiries lie after `from` and no later than `to`, both in weeks from now. */
type Between = (from: number, to: number) => number;

function expiriesOf({ users }: Report, now: number): Between {
  const expiries = users.flatMap(({ enabled, passwordExpiresAt: at }) =>
    at && enabled !== false ? parseInstant(at) : [],
  );
  return (from, to) =>
    expiries.filter((expiry) => expiry > now + from * WEEK_MS && expiry <= now + to * WEEK_MS).length;
}

function tile(value: number, one: string, many = one, tone = ""): string {
  return `<div class="tile ${value > 0 ? tone : ""}"><b>${value}</b>${value === 1 ? one : many}</div>`;
}

function userTiles(report: Report, now: number): (string | false)[] {
  const { users } = report;
  const between = expiriesOf(report, now);
  // A field that was omitted gets no total, rather than a zero.
  const knows = (field: keyof ReportedUser): boolean => users.every((user) => user[field] !== undefined);
  // Rules read the roles of enabled users only.
  const enabled = users.filter((user) => user.enabled !== false);
  const knowsAdministrators = enabled.length > 0 && enabled.every((user) => adminStatus(user) !== undefined);
  const having = (status: true | "maybe"): number => users.filter((user) => adminStatus(user) === status).length;
  return [
    tile(users.length, "user", "users"),
    knows("enabled") && tile(users.length - enabled.length, "disabled"),
    knowsAdministrators && tile(having(true), "administrator", "administrators"),
    having("maybe") > 0 && tile(having("maybe"), "may be an administrator", "may be administrators", "soon"),
    knows("passwordExpiresAt") && tile(between(-Infinity, 0), "with an expired password", undefined, "bad"),
    knows("passwordExpiresAt") && tile(between(0, 2), "expiring within 14 days", undefined, "soon"),
  ];
}

export function totals(report: Report, now: number): string {
  const { parts, delegations, findings, exempted, changes, since } = report;
  const gains = changes.filter(({ isGain }) => isGain);
  const tiles = [
    ...(parts.some(({ users }) => users) ? userTiles(report, now) : []),
    parts.some((part) => part.delegations) && tile(delegations.length, "delegation", "delegations"),
    since && tile(gains.length, "gain of access", "gains of access", "bad"),
    findings && tile(findings.length, "finding", "findings", "bad") + tile(exempted.length, "exempted"),
  ];
  return `<div class="tiles">${tiles.filter(Boolean).join("")}</div>`;
}

/** Empty if no password expires. */
export function timeline(report: Report, now: number): string {
  const between = expiriesOf(report, now);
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
  return `<ol>${items.join("")}</ol><p>Expiring later: ${later}.</p>`;
}
