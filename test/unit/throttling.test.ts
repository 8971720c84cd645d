import timers from "node:timers/promises";
import { getUsers } from "../../sdk";
import { failureOf } from "../support/helpers";
import { fakeIam } from "../support/resources";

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
