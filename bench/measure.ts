import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { promisify } from "node:util";
import { isolatedEnvironment } from "../scripts/tools/machine";

export type Environment = Record<string, string>;
export type Command = [program: string, ...args: string[]];

/** A line of the results: what was measured, ours, what it is set beside, the ratio and the goal. */
export type Row = [measure: string, ours: string, beside: string, ratio: string, goal: string];

export const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1]!;
export const ms = (value: number): string => `${value.toFixed(0)} ms`;

export function ratioRow(measure: string, ours: number, beside: [string, number], atMost?: number, unit = ms): Row {
  const ratio = ours / beside[1];
  const goal = atMost === undefined ? "" : `≤ ${atMost}: ${ratio <= atMost ? "met" : "missed"}`;
  return [measure, unit(ours), `${beside[0]}: ${unit(beside[1])}`, ratio.toFixed(2), goal];
}

/** Median times. The contenders take turns, so that a busy moment hits them alike. */
export async function race(contenders: (() => Promise<unknown>)[], rounds: number, warmUps = 1): Promise<number[]> {
  const times = contenders.map((): number[] => []);
  for (let round = -warmUps; round < rounds; round++) {
    for (const [index, contender] of contenders.entries()) {
      const started = performance.now();
      await contender();
      if (round >= 0) times[index]!.push(performance.now() - started);
    }
  }
  return times.map(median);
}

export async function output([program, ...args]: Command, env: Environment, cwd?: string): Promise<string> {
  return (await promisify(execFile)(program, args, { env, cwd, maxBuffer: 1 << 28 })).stdout;
}

/** Runs `work` with `OS_*` variables that lead to a replay server of `size` users. */
export async function withReplayServer<T>(size: number, work: (env: Environment) => Promise<T>): Promise<T> {
  const server = spawn(process.execPath, [join(__dirname, "replay-server.js"), String(size)], {
    stdio: ["pipe", "pipe", "inherit"],
  });
  try {
    const [port] = await once(createInterface(server.stdout), "line");
    const account = { OS_USERNAME: "u", OS_PASSWORD: "bench-password", OS_DOMAIN_NAME: "bench" };
    return await work({ ...isolatedEnvironment(), OS_AUTH_URL: `http://127.0.0.1:${port}/v3`, ...account });
  } finally {
    server.stdin.end();
  }
}
