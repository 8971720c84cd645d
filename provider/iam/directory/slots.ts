/** Lets a few tasks run at a time. */
export class Slots {
  private free: number;
  private readonly waiting: (() => void)[] = [];

  constructor(private readonly size: number) {
    this.free = size;
  }

  /** Runs `task` on each item. After a failure it starts no more, and waits for those under way. */
  async each<T>(items: readonly T[], task: (item: T) => Promise<void>): Promise<void> {
    const failures: unknown[] = [];
    let next = 0;
    const work = async (): Promise<void> => {
      while (next < items.length && failures.length === 0) {
        const item = items[next++]!;
        await this.run(() => task(item)).catch((error: unknown) => failures.push(error));
      }
    };
    await Promise.all(Array.from({ length: this.size }, work));
    if (failures.length > 0) throw failures[0];
  }

  private async run(task: () => Promise<void>): Promise<void> {
    if (this.free > 0) this.free--;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    try {
      await task();
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.free++;
    }
  }
}
