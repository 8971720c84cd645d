import { setTimeout as sleep } from "node:timers/promises";

export const MOST_AT_ONCE = 32;
const AT_FIRST = 8;
/** Once the server has throttled, one more request at a time is tried after this many clean rounds. */
const ROUNDS_PER_STEP = 8;

/** One request's place among those in flight. */
export type Place = object;

/** How many requests are in flight: more while the server keeps up, and fewer when it throttles. */
export class Pace {
  private limit = AT_FIRST;
  private wasThrottled = false;
  private pausedUntil = 0;
  private readonly inFlight = new Set<Place>();
  private readonly waiting: { place: Place; go(): void; fail(error: unknown): void }[] = [];

  get isCrowded(): boolean {
    return this.inFlight.size > 1;
  }

  async enter(place: Place, skipsQueue = false): Promise<void> {
    if (skipsQueue) this.inFlight.add(place);
    else await this.queue(place, this.waiting.length);
  }

  leave(place: Place): void {
    this.inFlight.delete(place);
    this.admit();
  }

  speedUp(): void {
    const step = this.wasThrottled ? 1 / (this.limit * ROUNDS_PER_STEP) : 1;
    this.limit = Math.min(this.limit + step, MOST_AT_ONCE);
  }

  /** The server has taken the others in flight, so that is the new limit. The refused request goes next. */
  slowDown(refused: Place): Promise<void> {
    this.inFlight.delete(refused);
    this.wasThrottled = true;
    this.limit = Math.max(1, this.limit / 2, Math.min(this.limit - 1, this.inFlight.size));
    return this.queue(refused, 0);
  }

  pause(ms: number): void {
    this.pausedUntil = Math.max(this.pausedUntil, performance.now() + ms);
  }

  async afterPause(): Promise<void> {
    while (performance.now() < this.pausedUntil) await sleep(this.pausedUntil - performance.now());
  }

  failWaiting(error: unknown): void {
    for (const { fail } of this.waiting.splice(0)) fail(error);
  }

  private queue(place: Place, position: number): Promise<void> {
    return new Promise((go, fail) => {
      this.waiting.splice(position, 0, { place, go, fail });
      this.admit();
    });
  }

  private admit(): void {
    while (this.waiting.length > 0 && this.inFlight.size + 1 <= this.limit) {
      const { place, go } = this.waiting.shift()!;
      this.inFlight.add(place);
      go();
    }
  }
}
