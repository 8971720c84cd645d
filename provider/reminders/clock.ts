import { setTimeout as sleep } from "node:timers/promises";

/** Milliseconds that only move forwards. The tests bring their own, so that a wait takes no time. */
export interface Clock {
  now(): number;
  sleep(ms: number): Promise<void>;
}

export const realClock: Clock = { now: () => performance.now(), sleep };
