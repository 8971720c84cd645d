import type { Log } from "../context";
import { MOST_AT_ONCE } from "../http/pace";

/** Runs `task` on the items side by side. After a failure it starts no more, and waits for those under way. */
export async function mapConcurrently<Item, Result>(
  items: readonly Item[],
  task: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  const failures: unknown[] = [];
  let next = 0;
  const work = async (): Promise<void> => {
    while (next < items.length && failures.length === 0) {
      const index = next++;
      await task(items[index]!).then(
        (result) => (results[index] = result),
        (error: unknown) => failures.push(error),
      );
    }
  };
  await Promise.all(Array.from({ length: MOST_AT_ONCE }, work));
  if (failures.length > 0) throw failures[0];
  return results;
}

const PROGRESS_INTERVAL_MS = 5000;

/** The words of a line such as "Read the groups of 120 of 2000 users so far." */
export interface Progress {
  log: Log;
  what: string;
  of: string;
  /** A sentence on why so many requests are needed. */
  why?: string;
}

/** `mapConcurrently` for a read that may take long enough to report its progress. */
export async function mapWithProgress<Item, Result>(
  items: readonly Item[],
  { log, what, of, why }: Progress,
  task: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  let done = 0;
  const report = (): void => log.info(`Read ${what} ${done} of ${items.length} ${of} so far.${why ? ` ${why}` : ""}`);
  const timer = setInterval(report, PROGRESS_INTERVAL_MS);
  try {
    return await mapConcurrently(items, (item) => task(item).finally(() => done++));
  } finally {
    clearInterval(timer);
  }
}
