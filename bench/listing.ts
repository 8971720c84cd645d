import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { isolatedEnvironment } from "../scripts/tools/machine";
import { getUsers } from "../sdk";
import { startFakeIam } from "../sdk/testing";
import { type Command, type Environment, median, output, race, ratioRow, type Row, withReplayServer } from "./measure";

type Cost = Record<"time" | "megabytes", number>;
const PROCESSES = 11;

export const listCommand = (...args: string[]): Command => [process.execPath, join(__dirname, "list.js"), ...args];

/** Each contender has processes of its own, so that neither collects the other's garbage. */
function warmCosts<Name extends string>(size: number, rounds: number, names: Name[]): Promise<Record<Name, Cost>> {
  return withReplayServer(size, async (env) => {
    const runs = names.map((name): [Name, Cost[]] => [name, []]);
    for (let turn = 0; turn < PROCESSES; turn++) {
      for (const [name, costs] of runs)
        costs.push(JSON.parse(await output(listCommand(name, String(rounds)), env)) as Cost);
    }
    const middle = (costs: Cost[]): Cost => ({
      time: median(costs.map(({ time }) => time)),
      megabytes: median(costs.map(({ megabytes }) => megabytes)),
    });
    return Object.fromEntries(runs.map(([name, costs]) => [name, middle(costs)])) as Record<Name, Cost>;
  });
}

export async function warm(): Promise<Row[]> {
  const small = await warmCosts(10_000, 40, ["ours", "digest", "floor"]);
  const large = await warmCosts(100_000, 5, ["ours", "floor"]);
  return [
    ratioRow("Warm `getUsers`, 10,000 users", small.ours.time, ["floor", small.floor.time], 1.8),
    ratioRow("The same, also reading `id`", small.digest.time, ["floor", small.floor.time]),
    ratioRow("Warm `getUsers`, 100,000 users", large.ours.time, ["floor", large.floor.time]),
    ratioRow(
      "Peak memory, 100,000 users",
      large.ours.megabytes,
      ["floor", large.floor.megabytes],
      2,
      (value) => `${value.toFixed(0)} MB`,
    ),
  ];
}

/** On the fake, since the cloud's small accounts are where a start costs more than the list. */
export async function startUp(): Promise<Row[]> {
  const iam = await startFakeIam({ users: Array.from({ length: 5 }, (_, index) => ({ name: `user-${index}` })) });
  const run = (name: string, env: Environment) => async (): Promise<void> => {
    if (Number(await output(listCommand(name), env)) !== 5) throw new Error(`${name} did not list five users.`);
  };
  try {
    const [ours, bare] = await withReplayServer(5, (env) =>
      race([run("ours", { ...isolatedEnvironment(), ...iam.env }), run("libraries", env)], 61),
    );
    return [ratioRow("A new process, 5 users", ours!, ["undici, zod and one request", bare!], 1.25)];
  } finally {
    await iam.close();
  }
}

/** The fake pages like Keystone 30 and hides disabled users, which takes the most requests. */
export async function slowLink(): Promise<Row[]> {
  const delay = 1000;
  const users = Array.from({ length: 200 }, (_, index) => ({
    name: `user-${index}`,
    enabled: index % 3 > 0,
    passwordExpiresAt: new Date(Date.now() + index * 36e5 * 3),
  }));
  const iam = await startFakeIam({ users, pageSize: 1000, hidesDisabledUsers: true, intercept: () => sleep(delay) });
  const started = performance.now();
  await Promise.all(
    Array.from({ length: 20 }, (_, days) =>
      getUsers({ passwordExpiresWithinDays: days + 1, connection: iam.connection }),
    ),
  );
  const row = ratioRow("20 queries at once, cold", performance.now() - started, ["one round trip", delay]);
  await iam.close();
  const signIns = iam.requests.filter(({ method }) => method === "POST").length;
  const inARow = Math.floor(Number(row[3]));
  row[4] = `${signIns} sign-in, ${inARow} trips in a row: ${signIns === 1 && inARow <= 3 ? "met" : "missed"}`;
  return [row];
}
