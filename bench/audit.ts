import { setTimeout as sleep } from "node:timers/promises";
import { auditUsers } from "../sdk";
import { type FakeIamOptions, startFakeIam } from "../sdk/testing";
import { ratioRow, type Row } from "./measure";

/** Times the default rules on 300 users with 150 keys, from a cold start. */
async function timeAudit(intercept: FakeIamOptions["intercept"]): Promise<{ time: number; requests: number }> {
  const users = Array.from({ length: 300 }, (_, index) => ({
    name: `user-${index}`,
    accessKeys: index % 2 === 0 ? [{ id: `KEY${index}`, createdAt: new Date() }] : [],
  }));
  const iam = await startFakeIam({ users, intercept });
  try {
    const started = performance.now();
    await auditUsers({ connection: iam.connection });
    return { time: performance.now() - started, requests: iam.requests.length };
  } finally {
    await iam.close();
  }
}

async function steadyServer(): Promise<Row> {
  const delay = 500;
  const { time, requests } = await timeAudit(() => sleep(delay));
  return ratioRow(`An audit of 300 users, ${requests} requests`, time, ["one round trip", delay], 45);
}

async function throttlingServer(): Promise<Row[]> {
  const [capacity, delay] = [4, 20];
  let open = 0;
  let refused = 0;
  const { time, requests } = await timeAudit(async () => {
    if (open === capacity) {
      refused++;
      return { status: 429 };
    }
    open++;
    await sleep(delay);
    open--;
  });
  const ideal = ((requests - refused) * delay) / capacity;
  return [
    ratioRow("The same, on a server that takes 4 at a time", time, ["the ideal", ideal], 3),
    ratioRow("Requests that it refuses", refused, ["all", requests], 0.1, String),
  ];
}

export async function audit(): Promise<Row[]> {
  return [await steadyServer(), ...(await throttlingServer())];
}
