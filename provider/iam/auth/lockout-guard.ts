import { hasCode, IamError } from "../errors";
import { digest } from "../text";

const LOCKOUT_WINDOW_MS = 15 * 60_000;
const guards = new Map<string, LockoutGuard>();

/** Sends a refused credential only once, because five failures lock a user or a key. */
export class LockoutGuard {
  private accepted = false;
  private refusal?: { error: IamError; until: number };
  private trial?: { owner: object; outcome: Promise<unknown> };

  /** One guard for each credential in the process, whatever the scope or network settings. */
  static for(...credential: unknown[]): LockoutGuard {
    const key = digest(credential);
    if (!guards.has(key)) guards.set(key, new LockoutGuard());
    return guards.get(key)!;
  }

  /** For a sign-in, which is never sent beside another: the password may have changed since the last. */
  signIn<T>(owner: object, send: () => Promise<T>): Promise<T> {
    this.accepted = false;
    return this.use(owner, send);
  }

  /** For a request that carries the credential. Until one is accepted they go one at a time. */
  async use<T>(owner: object, send: () => Promise<T>): Promise<T> {
    while (this.trial) {
      const trial = this.trial;
      await trial.outcome.catch((error: unknown) => {
        // Callers who would hit the same dead network share the failure rather than wait it out in turn.
        if (trial.owner === owner && hasCode(error, "TIMEOUT", "NETWORK", "DNS", "TLS")) throw error;
      });
    }
    if (this.refusal && Date.now() < this.refusal.until) {
      const { error } = this.refusal;
      throw new IamError(
        error.code,
        `${error.message} To avoid a lockout, this process waits 15 minutes before it sends that credential again.`,
        error,
      );
    }
    if (this.accepted) return this.observe(send);
    const outcome = this.observe(send).finally(() => (this.trial = undefined));
    this.trial = { owner, outcome };
    return outcome;
  }

  private async observe<T>(send: () => Promise<T>): Promise<T> {
    try {
      const result = await send();
      this.accepted = true;
      return result;
    } catch (error) {
      if (hasCode(error, "UNAUTHORIZED", "CLOCK_SKEW")) {
        this.accepted = false;
        this.refusal = { error, until: Date.now() + LOCKOUT_WINDOW_MS };
      }
      throw error;
    }
  }
}
