export const MAX_WAIT_MS = 120_000;

/** After a fault. It doubles, and the jitter keeps callers that failed together from returning together. */
export function backoffMs(attempt: number): number {
  return Math.min(200 * 2 ** attempt, 30_000) * (0.5 + Math.random() / 2);
}

/** After a 429 that names no wait. Quotas are often by the minute, so the default five retries add up to 100 s or more. */
export function throttledMs(attempt: number): number {
  return Math.min(1000 * 3 ** attempt, 60_000) * (1 + Math.random() / 4);
}

/** Reads `Retry-After`. A date is measured against the server's clock, since ours may be off. */
export function retryAfterMs(header: string | undefined, serverDate: string | undefined): number | undefined {
  if (!header) return undefined;
  if (/^\d+(\.\d+)?$/.test(header)) return Number(header) * 1000;
  const wait = /GMT$/.test(header) ? Date.parse(header) - (Date.parse(serverDate ?? "") || Date.now()) : NaN;
  return Number.isNaN(wait) ? undefined : Math.max(wait, 0);
}
