import { request as forward } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { backoffMs, retryAfterMs } from "../../../../../provider/iam/http/backoff";
import * as client from "../../../../../provider/iam/users";
import { getUsers, IamError } from "../../../../../sdk";
import { failureOf, listings, recordingContext } from "../../../../support/helpers";
import { fakeIam, rawServer } from "../../../../support/resources";

const status =
  (code, headers = {}) =>
  (response) =>
    response.writeHead(code, headers).end();
const TRANSIENT = {
  429: status(429, { "retry-after": "0" }),
  500: status(500),
  502: status(502),
  503: status(503),
  504: status(504),
  "a reset": (response) => response.socket.resetAndDestroy(),
  "a closed socket": (response) => response.socket.end(),
  "a cut body": (response) =>
    response.writeHead(200, { "content-length": 99 }).write('{"users":[', () => response.socket.end()),
  "a cut chunked body": (response) => response.write('{"users":[]}', () => response.socket.end()),
  "a cut chunked body on a connection that closes": (response) =>
    response.writeHead(200, { connection: "close" }).write('{"users":[]}', () => response.socket.end()),
  "half a gzipped body": (response) => response.end(gzipSync('{"users":[]}').subarray(0, 20)),
  "half a document": (response) => response.end('{"users":['),
};
const list = (server, settings = {}) => getUsers({ enabled: true, connection: { ...server.connection, ...settings } });

test.each(Object.entries(TRANSIENT))("%s is retried, as often as maxRetries allows", async (_, fault) => {
  const users = [
    { id: "2", name: "b" },
    { id: "1", name: "a" },
  ];
  const server = await rawServer(({ response, count }) => (count <= 3 ? fault(response) : { users }));
  await failureOf(list(server, { maxRetries: 1 }));
  expect(server.requests).toHaveLength(2);
  expect((await list(server)).names).toEqual(["a", "b"]);
});

test("a refusal whose body is cut is still a refusal, and the password is not sent again", async () => {
  const server = await rawServer(({ response }) =>
    response.writeHead(401, { "content-length": 99 }).write("{", () => response.socket.end()),
  );
  const error = await failureOf(
    getUsers({ connection: { authUrl: server.authUrl, userId: "u", password: crypto.randomUUID() } }),
  );
  expect(error).toMatchObject({ code: "UNAUTHORIZED", message: expect.stringContaining("the password in connection") });
  expect(server.requests).toHaveLength(1);
});

test("back-off doubles, is jittered and has a ceiling", () => {
  for (const [attempt, ceiling] of [
    [0, 200],
    [3, 1600],
    [20, 30_000],
  ]) {
    const waits = Array.from({ length: 50 }, () => backoffMs(attempt));
    expect(waits.every((wait) => wait >= ceiling / 2 && wait <= ceiling)).toBe(true);
    expect(new Set(waits).size).toBeGreaterThan(1);
  }
});

test("Retry-After is seconds, or a date on the server's clock", () => {
  expect(retryAfterMs("7", undefined)).toBe(7000);
  expect(retryAfterMs("Fri, 01 Jan 2021 00:00:09 GMT", "Fri, 01 Jan 2021 00:00:00 GMT")).toBe(9000);
  expect(retryAfterMs("-1", undefined)).toBeUndefined();
});

test("a long wait is announced and kept, and the retry is signed anew", async () => {
  const iam = await fakeIam({
    intercept: () => (iam.requests.length === 1 ? { status: 503, headers: { "retry-after": "3" } } : undefined),
  });
  const { accessKey, secretKey, domainId } = iam.credentials;
  const context = recordingContext();
  await client.getUsers(
    { enabled: true, connection: { authUrl: iam.authUrl, accessKey, secretKey, domainId } },
    context,
  );
  expect(context.lines.info).toEqual(["IAM answered 503; waiting 3 s before retry 1 of 5."]);
  expect(new Set(listings(iam).map(({ headers }) => headers["x-sdk-date"])).size).toBe(2);
});

test("a Retry-After of hours fails at once", async () => {
  const server = await rawServer(({ response }) => status(429, { "retry-after": "7200" })(response));
  expect(await failureOf(list(server))).toMatchObject({
    code: "RATE_LIMITED",
    message: expect.stringContaining("7200 s"),
  });
  expect(server.requests).toHaveLength(1);
});

test.each([
  ["silence", () => {}],
  [
    "a drip",
    async ({ response }) => {
      while (!response.destroyed) await sleep(20, response.write(" "));
    },
  ],
])("timeoutSeconds ends %s, for all who wait behind it", async (_, handler) => {
  const server = await rawServer(handler, null);
  const errors = await Promise.all(
    ["a", "b", "c"].map((name) =>
      failureOf(getUsers({ name, connection: { ...server.connection, timeoutSeconds: 0.3 } })),
    ),
  );
  expect(errors.map(({ code }) => code)).toEqual(["TIMEOUT", "TIMEOUT", "TIMEOUT"]);
  expect(server.requests.length).toBeLessThanOrEqual(1);
});

test("gzip is asked for outside the signature, and unpacked in lists and in errors", async () => {
  const zipped = (response, code, body) =>
    response.writeHead(code, { "content-encoding": "gzip" }).end(gzipSync(JSON.stringify(body)));
  const server = await rawServer(({ response, query }) =>
    query.name
      ? zipped(response, 400, { message: "words" })
      : zipped(response, 200, { users: [{ id: "1", name: "é" }] }),
  );
  const connection = { authUrl: server.authUrl, accessKey: "a", secretKey: "s", domainId: "d" };
  expect((await getUsers({ connection })).names).toEqual(["é"]);
  expect((await failureOf(getUsers({ name: "x", connection }))).message).toContain('"words"');
  expect(server.requests[0].headers).toMatchObject({
    "accept-encoding": "gzip",
    authorization: expect.not.stringContaining("accept-encoding"),
  });
});

test("a token of 60 KB is received and sent", async () => {
  const iam = await fakeIam({
    intercept: ({ method }) =>
      method === "POST" ? { status: 201, headers: { "x-subject-token": iam.credentials.token }, body: {} } : undefined,
  });
  iam.credentials.token = "t".repeat(60_000);
  expect((await getUsers({ connection: iam.connection })).users).toHaveLength(12);
});

const pour =
  (code) =>
  ({ response }) => {
    const chunk = Buffer.alloc(1 << 20, " ");
    response
      .writeHead(code)
      .on("drain", () => response.write(chunk))
      .write(chunk);
  };

test.each([
  [
    "a reply that announces 1 GiB",
    ({ response }) => void response.writeHead(200, { "content-length": 2 ** 30 }).write("{"),
    "LIMIT_EXCEEDED",
  ],
  [
    "a small reply that unpacks to 300 MiB",
    ({ response }) => response.end(Buffer.concat(Array(300).fill(gzipSync(Buffer.alloc(1 << 20, " "))))),
    "LIMIT_EXCEEDED",
  ],
  ["a reply without end", pour(200), "LIMIT_EXCEEDED"],
  ["an error without end", pour(400), "BAD_REQUEST"],
])("%s is refused", async (_, handler, code) => {
  expect((await failureOf(list(await rawServer(handler)))).code).toBe(code);
});

test("1,000 listings under seeded faults each end in the whole list or an IamError", async () => {
  const faults = [
    ...Object.values(TRANSIENT),
    () => {},
    status(401),
    (response) => response.end("<html>"),
    (response) => response.end("{}"),
  ];
  const outcomes = { whole: 0, failed: 0, faults: 0 };

  async function lane(seed) {
    const users = Array.from({ length: 24 }, (_, index) => ({ name: `user-${index}`, enabled: index % 3 > 0 }));
    const iam = await fakeIam({ users, pageSize: 5 + (seed % 10), hidesDisabledUsers: seed % 2 === 0 });
    const dice = fc.sample(fc.noBias(fc.nat(faults.length * 6)), { seed, numRuns: 2000 });
    const proxy = await rawServer(({ request, response, count }) => {
      const fault = faults[dice[count % dice.length]];
      // A 401 at sign-in would rightly block the lane for 15 minutes.
      if (fault && request.method === "GET") return void (outcomes.faults++, fault(response));
      const onward = forward(new URL(request.url, iam.authUrl), { method: request.method, headers: request.headers });
      request
        .pipe(onward.on("error", () => response.destroy()))
        .on("response", (reply) => reply.pipe(response.writeHead(reply.statusCode, reply.headers)));
    });
    const connection = { ...iam.connection, authUrl: proxy.authUrl, timeoutSeconds: 1, maxRetries: 3 };

    for (let round = 0; round < 25; round++) {
      iam.users[round % 24] = { name: `new-${round}`, enabled: round % 2 === 0 };
      const outcome = await getUsers({ connection }).catch((error) => error);
      if (outcome instanceof IamError) {
        outcomes.failed++;
      } else {
        expect(outcome.names).toEqual(iam.users.map(({ name }) => name).sort());
        outcomes.whole++;
      }
    }
  }

  await Promise.all(Array.from({ length: 40 }, (_, seed) => lane(seed)));
  expect(outcomes.whole + outcomes.failed).toBe(1000);
  expect(outcomes.faults).toBeGreaterThan(500);
  expect(outcomes.whole).toBeGreaterThan(500);
  expect(outcomes.failed).toBeGreaterThan(0);
});
