// A stage is the number of days' notice that a reminder gives. Stage 0 is the expiry itself.
import { compareText } from "../iam/text";
import { DAY_MS, formatInstant } from "../iam/time";
import type { DueUser } from "./types";

/** An older expiry is no news, and a first run should not write to every dormant account. */
const NEWS_FOR_DAYS = 30;

export const daysLeft = (expiresAt: string, now: number): number => (Date.parse(expiresAt) - now) / DAY_MS;

/** The latest stage reached, so a stage that passed between two runs is skipped. */
export function stageAt(left: number, days: number[]): number | undefined {
  if (left <= 0) return left < -NEWS_FOR_DAYS ? undefined : 0;
  // A stage is due as soon as tomorrow's run would give less notice than it promises.
  const reached = days.filter((stage) => stage > 0 && left - 1 < stage);
  return reached.length > 0 ? Math.min(...reached) : undefined;
}

/** Bounds that hold the expiry of everyone who is at a stage. */
export function expiryWindow(days: number[], now: number): { gte: string; lte: string } {
  return {
    gte: formatInstant(now - NEWS_FOR_DAYS * DAY_MS),
    lte: formatInstant(now + (Math.max(...days) + 1) * DAY_MS + 1000),
  };
}

/** The least time left comes first. An expired password comes last, since no reminder can save it any more. */
export function byUrgency(a: DueUser, b: DueUser): number {
  return Number(a.stage === 0) - Number(b.stage === 0) || compareText(a.expiresAt, b.expiresAt);
}
