import type { QueryString } from "./http/request";
import { type Operator, type Query, splitComparison } from "./schema/query";
import type { UserRow } from "./schema/replies";
import { DAY_MS, formatInstant, parseInstant } from "./time";

type Bound = [Operator, number];

const COMPARE: Record<Operator, (expiry: number, bound: number) => boolean> = {
  lt: (expiry, bound) => expiry < bound,
  lte: (expiry, bound) => expiry <= bound,
  gt: (expiry, bound) => expiry > bound,
  gte: (expiry, bound) => expiry >= bound,
  eq: (expiry, bound) => expiry === bound,
  neq: (expiry, bound) => expiry !== bound,
};

/** The server gets one bound, since a repeated parameter is not known to work. These narrow the most. */
const MOST_SELECTIVE_FIRST: Operator[] = ["eq", "lt", "lte", "gt", "gte", "neq"];

export function nowOf(query: Pick<Query, "asOf">): number {
  return query.asOf === undefined ? Date.now() : parseInstant(query.asOf);
}

function boundsOf(query: Query, now: number): Bound[] {
  const { passwordExpiresAt: given = {}, passwordExpiresWithinDays: days } = query;
  const bounds = (typeof given === "string" ? [splitComparison(given)] : Object.entries(given))
    .filter(([, time]) => time !== undefined)
    .map(([operator, time]): Bound => [operator as Operator, parseInstant(time)]);
  if (days !== undefined) bounds.push(["lte", now + days * DAY_MS]);
  if (days !== undefined && !query.includeExpired) bounds.push(["gt", now]);
  if (query.passwordExpired) bounds.push(["lte", now]);
  return bounds;
}

/** The API counts whole seconds, so a finer bound is widened. */
function widened([operator, time]: Bound): string | undefined {
  const rounded = (operator.startsWith("lt") ? Math.ceil : Math.floor)(time / 1000) * 1000;
  if (new Date(rounded).getUTCFullYear() > 9999 || (operator === "neq" && rounded !== time)) return undefined;
  return `${operator === "eq" && rounded !== time ? "gte" : operator}:${formatInstant(rounded)}`;
}

/** What the server is asked for: everyone who matches, and perhaps more. */
export function serverFilters(query: Query, now: number): QueryString {
  const rank = ([operator]: Bound): number => MOST_SELECTIVE_FIRST.indexOf(operator);
  const [bound] = boundsOf(query, now).sort((a, b) => rank(a) - rank(b));
  return {
    domain_id: query.domainId,
    enabled: query.enabled?.toString(),
    name: query.name,
    password_expires_at: bound && widened(bound),
  };
}

/** The final word on each user: servers ignore filters they don't know, and Keystone matches earlier passwords. */
export function matcher(query: Query, now: number): (row: UserRow, expiry: number | null) => boolean {
  const bounds = boundsOf(query, now);
  const pattern = query.nameRegex === undefined ? undefined : new RegExp(query.nameRegex);
  const excluded = new Set(query.excludeNames);
  const agrees = <T>(wanted: T | undefined, actual: T | null | undefined): boolean =>
    wanted === undefined || wanted === (actual ?? wanted);

  return (row, expiry) =>
    agrees(query.name, row.name) &&
    agrees(query.domainId, row.domain_id) &&
    agrees(query.enabled, row.enabled) &&
    agrees(query.passwordChangeRequired, row.pwd_status === true) &&
    agrees(query.passwordNeverExpires, expiry === null) &&
    agrees(query.passwordExpired, expiry !== null && expiry <= now) &&
    bounds.every(([operator, bound]) => expiry !== null && COMPARE[operator](expiry, bound)) &&
    (pattern?.test(row.name) ?? true) &&
    !excluded.has(row.name);
}
