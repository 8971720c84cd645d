import type { Operator } from "../schema/query";
import { formatInstant } from "../time";
import type { Bound } from "./directory";

/** The cloud gets one bound, since a repeated parameter is not known to work there. These narrow the most. */
const MOST_SELECTIVE_FIRST: Operator[] = ["eq", "lt", "lte", "gt", "gte", "neq"];

/** A value for `password_expires_at` that lets through everyone within the bounds, and perhaps more. */
export function expiryFilter(bounds: Bound[]): string | undefined {
  const rank = ([operator]: Bound): number => MOST_SELECTIVE_FIRST.indexOf(operator);
  const [bound] = bounds.toSorted((a, b) => rank(a) - rank(b));
  return bound && widened(bound);
}

/** The same as one value for each bound, for Keystone, which applies them all. */
export function expiryFilters(bounds: Bound[]): string[] {
  return bounds.flatMap((bound) => widened(bound) ?? []);
}

/** The API counts whole seconds, so a finer bound is widened. */
function widened([operator, time]: Bound): string | undefined {
  const rounded = (operator.startsWith("lt") ? Math.ceil : Math.floor)(time / 1000) * 1000;
  if (new Date(rounded).getUTCFullYear() > 9999 || (operator === "neq" && rounded !== time)) return undefined;
  return `${operator === "eq" && rounded !== time ? "gte" : operator}:${formatInstant(rounded)}`;
}
