import timers from "node:timers/promises";
import * as client from "../../../../../provider/iam/users";
import { getUsers } from "../../../../../sdk";
import { failureOf, recordingContext } from "../../../../support/helpers";
import { fakeIam } from "../../../../support/resources";

/** Lets the client's waits pass at once. It returns how long they would have taken so far. */
function skipWaits() {
  let skipped = 0;
  const now = performance.now.bind(performance);
  jest.spyOn(performance, "now").mockImplementation(() => now() + skipped);
  jest.spyOn(timers, "setTimeout").mockImplementation(async (ms) => void (skipped += ms));
  jest.spyOn(console, "error").mockImplementation(() => {});
  return () => skipped;
}

test("a minute of 429s with no Retry-After is outwaited", async () => {
  const waited = skipWaits();
  jest.spyOn(Math, "random").mockReturnValue(0);
  const iam = await fakeIam({ intercept: () => (waited() < 65_000 ? { status: 429 } : undefined) });
  expect((await getUsers({ connection: iam.connection })).users).toHaveLength(12);
});

test("429s without end are an error after maxRetries", async () => {
  skipWaits();
  const iam = await fakeIam({ intercept: () => ({ status: 429 }) });
  expect((await failureOf(getUsers({ connection: iam.connection }))).code).toBe("RATE_LIMITED");
  expect(iam.requests).toHaveLength(6);
});

const throttled = (error_code, error_msg) => ({ status: 429, body: { error_code, error_msg } });
const perWindow = (times, seconds) =>
  throttled("IAM.0012", `The throttling threshold has been reached. Threshold: ${times} times per ${seconds} seconds`);

test.each([
  [perWindow(20, 45), 45],
  [throttled("APIGW.0308", "policy user over ratelimit,limit:20,time:1 minute"), 60],
  [{ ...perWindow(20, 45), headers: { "retry-after": "7" } }, 7],
])("a 429 that states its window is outwaited once: %j", async (refusal, seconds) => {
  const waited = skipWaits();
  const iam = await fakeIam({ intercept: () => (iam.requests.length === 1 ? refusal : undefined) });
  expect((await getUsers({ connection: iam.connection })).users).toHaveLength(12);
  expect(Math.floor(waited() / 1000)).toBe(seconds);
});

test("a window that is too long to wait for fails at once, and says how long it is", async () => {
  const iam = await fakeIam({ intercept: () => perWindow(1000, 3600) });
  expect((await failureOf(getUsers({ connection: iam.connection }))).message).toContain("a wait of 3600 s");
  expect(iam.requests).toHaveLength(1);
});

test("look-ups that fill many windows all get through", async () => {
  skipWaits();
  let accepted = [];
  const { connection } = await fakeIam({
    users: Array.from({ length: 200 }, (_, index) => ({ name: `user-${index}` })),
    intercept() {
      accepted = accepted.filter((time) => time > performance.now() - 100_000);
      return accepted.length < 10 ? void accepted.push(performance.now()) : perWindow(10, 100);
    },
  });
  const { users } = await getUsers({ include: ["lastLogin"], connection });
  expect(users.filter(({ createdAt }) => createdAt)).toHaveLength(200);
});

/** A fake that takes `capacity` look-ups at a time, and answers the rest with 429. `refuse` may add refusals. */
async function busyFake(size, capacity, refuse = () => undefined) {
  const seen = { open: 0, most: 0, count: 0, refused: 0 };
  const iam = await fakeIam({
    users: Array.from({ length: size }, (_, index) => ({ name: `user-${index}` })),
    async intercept({ path }) {
      if (!path.includes("OS-USER")) return undefined;
      seen.count++;
      const refusal = seen.open === capacity ? { status: 429 } : refuse(seen.count);
      if (refusal) return (seen.refused++, refusal);
      seen.most = Math.max(seen.most, ++seen.open);
      await new Promise((resolve) => setTimeout(resolve, capacity === Infinity ? 150 : 10));
      seen.open--;
    },
  });
  const context = recordingContext();
  return {
    seen,
    context,
    list: () => client.getUsers({ include: ["lastLogin"], connection: iam.connection }, context),
  };
}

test("more look-ups go at once while the server keeps up, and never more than 32", async () => {
  const { seen, list } = await busyFake(200, Infinity);
  await list();
  expect(seen.most).toBeGreaterThan(16);
  expect(seen.most).toBeLessThanOrEqual(32);
});

test.each([1, 4])("a server that takes %i at a time refuses few, and costs no long wait", async (capacity) => {
  const { seen, list, context } = await busyFake(400, capacity);
  expect((await list()).users.filter(({ createdAt }) => createdAt)).toHaveLength(400);
  expect(seen.refused).toBeGreaterThan(0);
  expect(seen.refused / seen.count).toBeLessThan(capacity === 1 ? 0.2 : 0.1);
  expect(context.lines.info.filter((line) => line.includes("waiting"))).toEqual([]);
});

test("look-ups give up together when the 429s do not end", async () => {
  skipWaits();
  const { seen, list } = await busyFake(400, 0);
  expect((await failureOf(list())).code).toBe("RATE_LIMITED");
  expect(seen.count).toBeLessThan(80);
});

test("all look-ups pause for a Retry-After, and report progress", async () => {
  let pause;
  const { seen, list, context } = await busyFake(100, Infinity, (count) => {
    if (count !== 10) return undefined;
    pause = new Promise((resolve) => setTimeout(() => resolve(seen.count), 4500));
    return { status: 429, headers: { "retry-after": "5" } };
  });
  expect((await list()).users).toHaveLength(100);
  // Only those that had already left.
  expect(await pause).toBeLessThan(10 + 32);
  expect(context.lines.info).toContainEqual(expect.stringMatching(/of \d+ of 100 users/));
});
