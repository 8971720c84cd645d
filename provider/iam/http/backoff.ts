export const MAX_WAIT_MS = 120_000;
const MAX_BACKOFF_MS = 30_000;

/** Doubles with each attempt. The jitter keeps callers that failed together from returning together. */
export function backoffMs(attempt: number, throttled: boolean): number {
  const ceiling = Math.min((throttled ? 1000 : 200) * 2 ** attempt, MAX_BACKOFF_MS);
  return ceiling * (0.5 + Math.random() / 2);
}

/** Reads `Retry-After`. A date is measured against the server's clock, since ours may be off. */
export function retryAfterMs(header: string | undefined, serverDate: string | undefined): number | undefined {
  if (!header) return undefined;
  if (/^\d+(\.\d+)?$/.test(header)) return Number(header) * 1000;
  const wait = /GMT$/.test(header) ? Date.parse(header) - (Date.parse(serverDate ?? "") || Date.now()) : NaN;
  return Number.isNaN(wait) ? undefined : Math.max(wait, 0);
}
