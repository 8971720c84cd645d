import { getUsers } from "../../../../../sdk";
import { failureOf, listings, signIns } from "../../../../support/helpers";
import { fakeIam, rawServer } from "../../../../support/resources";

test("calls made together share one sign-in and their requests, but not their results", async () => {
  const iam = await fakeIam();
  const results = await Promise.all(
    Array.from({ length: 20 }, () => getUsers({ enabled: true, connection: iam.connection })),
  );
  expect([signIns(iam).length, listings(iam).length]).toEqual([1, 1]);
  results[0].users[0].name = "changed";
  expect(results[1].users[0].name).toBe("account-owner");
});

test("a later call sees a later change", async () => {
  const iam = await fakeIam({ users: [{ name: "a" }] });
  await getUsers({ connection: iam.connection });
  iam.users.push({ name: "b" });
  expect((await getUsers({ connection: iam.connection })).names).toEqual(["a", "b"]);
  expect(signIns(iam)).toHaveLength(1);
});

test("a call does not join a request that left before it began", async () => {
  let later;
  const server = await rawServer(({ count }) => {
    if (count !== 2) return { users: [] };
    later = getUsers({ enabled: true, connection: server.connection });
    return {
      users: [
        { id: "2", name: "stale" },
        { id: "1", name: "stale" },
      ],
    };
  });
  await getUsers({ enabled: true, connection: server.connection });
  expect((await getUsers({ enabled: true, connection: server.connection })).names).toEqual(["stale", "stale"]);
  expect((await later).names).toEqual([]);
});

test("an expired token is renewed once for all callers", async () => {
  const iam = await fakeIam();
  await getUsers({ connection: iam.connection });
  iam.expireTokens();
  const results = await Promise.all(iam.users.map(({ name }) => getUsers({ name, connection: iam.connection })));
  expect(results.flatMap(({ names }) => names)).toHaveLength(12);
  expect(signIns(iam)).toHaveLength(2);
});

test("a fresh token that is refused too ends the call", async () => {
  const iam = await fakeIam({ intercept: ({ method }) => (method === "GET" ? { status: 401 } : undefined) });
  expect((await failureOf(getUsers({ connection: iam.connection }))).code).toBe("UNAUTHORIZED");
  expect(signIns(iam)).toHaveLength(2);
});

describe("a refused credential", () => {
  test.each([
    ["password", () => ({ userName: "iam-reader", domainName: "OTC-FAKE-ACCOUNT", password: crypto.randomUUID() })],
    ["passcode", ({ userId, password }) => ({ userId, password, passcode: "000000" })],
    ["key", ({ accessKey }) => ({ accessKey, secretKey: crypto.randomUUID() })],
    ["key with an account id", ({ accessKey, domainId }) => ({ accessKey, domainId, secretKey: crypto.randomUUID() })],
    [
      "security token",
      (own) => ({ accessKey: own.temporaryAccessKey, secretKey: own.secretKey, securityToken: "old" }),
    ],
    ["token", () => ({ token: crypto.randomUUID() })],
    ["ID token", ({ identityProvider, domainId }) => ({ identityProvider, domainId, idToken: crypto.randomUUID() })],
  ])("is sent once in 15 minutes: %s", async (_, wrong) => {
    const iam = await fakeIam();
    const connection = { authUrl: iam.authUrl, ...wrong(iam.credentials) };
    const call = (index) =>
      failureOf(getUsers({ name: `${index}`, connection: { ...connection, timeoutSeconds: 30 + (index % 3) } }));
    const errors = [...(await Promise.all([1, 2, 3, 4, 5, 6].map(call))), await call(7), await call(8)];
    expect(new Set(errors.map(({ code }) => code))).toEqual(new Set(["UNAUTHORIZED"]));
    expect(iam.requests).toHaveLength(1);

    jest.spyOn(Date, "now").mockReturnValue(Date.now() + 15 * 60_000 + 1000);
    await call(9);
    expect(iam.requests).toHaveLength(2);
  });

  test("is not tried under another scope, and does not block the right one", async () => {
    const iam = await fakeIam();
    const wrong = { ...iam.connection, password: crypto.randomUUID() };
    await Promise.all(
      [wrong, { ...wrong, projectName: "eu-de" }].map((connection) => failureOf(getUsers({ connection }))),
    );
    expect(iam.requests).toHaveLength(1);
    expect((await getUsers({ connection: iam.connection })).users).toHaveLength(12);
  });

  test("is sent once even if it worked before and several sessions renew together", async () => {
    const iam = await fakeIam();
    const connections = [1, 2, 3].map((maxRetries) => ({ ...iam.connection, maxRetries }));
    await Promise.all(connections.map((connection) => getUsers({ connection })));
    iam.credentials.password = "rotated";
    iam.expireTokens();
    await Promise.all(connections.map((connection) => failureOf(getUsers({ connection }))));
    expect(signIns(iam)).toHaveLength(4);
  });
});
