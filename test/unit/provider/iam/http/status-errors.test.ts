import { inspect } from "node:util";
import * as client from "../../../../../provider/iam/users";
import { getUsers } from "../../../../../sdk";
import { failureOf, recordingContext } from "../../../../support/helpers";
import { fakeIam, rawServer } from "../../../../support/resources";

async function failureFrom(reply, settings = {}) {
  const iam = await fakeIam({ intercept: ({ path }) => (path === "/v3/users" ? reply : undefined) });
  return failureOf(getUsers({ enabled: true, connection: { ...iam.connection, maxRetries: 0, ...settings } }));
}

test.each([
  [400, "BAD_REQUEST", "Check the filters"],
  [401, "UNAUTHORIZED", "Check that the user"],
  [
    403,
    "FORBIDDEN",
    'domain scope "OTC-FAKE-ACCOUNT". Open Telekom Cloud needs domain scope and the Security Administrator',
  ],
  [404, "NOT_FOUND", "authUrl"],
  [405, "METHOD_NOT_ALLOWED", "authUrl"],
  [413, "REQUEST_TOO_LARGE", "overlong"],
  [429, "RATE_LIMITED", "Try again later"],
  [500, "SERVER_ERROR", "Try again later"],
  [503, "UNAVAILABLE", "Try again later"],
  [206, "UNEXPECTED_STATUS", "authUrl"],
])("%i is %s", async (status, code, advice) => {
  const error = await failureFrom({
    status,
    headers: { "x-request-id": "req-1" },
    body: { error: { message: "The server's words" } },
  });
  expect(error).toMatchObject({ name: "IamError", code, status, requestId: "req-1" });
  for (const part of ["The server's words", advice, "req-1"]) expect(error.message).toContain(part);
});

test.each([
  [{ error_code: "IAM.0007", error_msg: "words" }, '"IAM.0007 words"'],
  [{ error: { error_code: "X", error_msg: "words" } }, '"X words"'],
  [{ code: "X", message: "words" }, '"X words"'],
  ["plain words", '"plain words"'],
  ["<html>words</html>", "not JSON"],
  ["", "answered 400. "],
])("the error body %j is read", async (body, expected) => {
  expect((await failureFrom({ status: 400, body })).message).toContain(expected);
});

test("the facts of a failure are in fields, which hold no name", async () => {
  const refusal = await failureFrom({ status: 403, body: { error_code: "IAM.0003", error_msg: "Not for dba" } });
  expect(refusal).toMatchObject({ permission: "iam:users:listUsers", serverCode: "IAM.0003" });
  expect(refusal.message).toContain(refusal.remedy);
  expect((await failureFrom({ status: 400, body: { error_code: "dba" } })).serverCode).toBeUndefined();
  expect((await failureFrom({ status: 200, body: { users: [{ name: "dba" }] } })).field).toBe("users.0.id");

  const signIn = await failureFrom(undefined, { domainId: "OTC-MIXED-UP" });
  expect(signIn.message).toContain('It asked for domain scope "OTC-MIXED-UP".');
  expect(JSON.stringify([{ ...refusal }, { ...signIn }])).not.toMatch(/dba|OTC-/);
});

test("server text is cut short and cannot drive a terminal", async () => {
  const { message } = await failureFrom({
    status: 400,
    body: { message: `\u001b[2J\u001b]0;title\u0007red\u009b\u202e\n${"word ".repeat(5000)}` },
  });
  expect(message).toContain("red word");
  expect(message).not.toMatch(/[\p{Cc}\u202e]/u);
  expect(message.length).toBeLessThan(600);
});

test.each(["<html>Log in</html>", "{}", "[]", "null", '{"users": null}', '{"users": [{"id": "1", "na', ""])(
  "a 200 with %j is no empty list",
  async (body) => {
    expect((await failureFrom({ status: 200, body })).code).toBe("INVALID_RESPONSE");
  },
);

test("a redirect is not followed", async () => {
  const other = await rawServer(() => ({ users: [] }));
  const error = await failureFrom({ status: 307, headers: { location: `${other.authUrl}/v3/users?session=1` } });
  expect(error).toMatchObject({ code: "REDIRECT", message: expect.stringContaining(`${other.authUrl}/v3/users. `) });
  expect(other.requests).toEqual([]);
});

test("a clock that is off is named", async () => {
  const iam = await fakeIam();
  // Only the fake asks Date.now, so its clock runs ahead of the signer's.
  jest.spyOn(Date, "now").mockReturnValue(Date.now() + 20 * 60_000);
  const { accessKey, secretKey } = iam.credentials;
  const error = await failureOf(getUsers({ connection: { authUrl: iam.authUrl, accessKey, secretKey } }));
  expect(error).toMatchObject({ code: "CLOCK_SKEW", message: expect.stringContaining("NTP") });
});

describe.each([
  ["JSON", (text) => ({ error: { message: text } })],
  ["plain text", (text) => `echo ${text}`],
  ["a URL", (text) => ({ message: encodeURIComponent(text) })],
  ["HTML", (text) => `<p>${text.replaceAll('"', "&quot;")}</p>`],
  ["coloured text", (text) => ({ message: text.replaceAll("cret", "\u001b[1mcret") })],
])("a server that echoes in %s", (_, wrap) => {
  test.each([
    ["a password", { userId: "u", password: 'p"ä secret&1', passcode: "424242" }],
    ["a token", { token: "secret-token" }],
    ["a key", { accessKey: "secret-ak", secretKey: "secret-sk", securityToken: "secret-session" }],
    ["an ID token", { identityProvider: "p", idToken: "secret.jwt", domainId: "d" }],
    ["an application credential", { applicationCredentialId: "a", applicationCredentialSecret: "secret-app" }],
    ["an issued token", { userId: "u", password: "accepted" }],
  ])("gives away no part of %s", async (_, credential) => {
    const iam = await fakeIam({
      intercept({ body, headers }) {
        if (body.includes("accepted"))
          return { status: 201, headers: { "x-subject-token": "secret-issued" }, body: {} };
        const sent = [
          body.replace('"secret":', ""),
          headers["x-auth-token"],
          headers["x-security-token"],
          headers.authorization,
        ].join(" ");
        return { status: 400, headers: { "x-request-id": headers["x-auth-token"] ?? "id" }, body: wrap(sent) };
      },
    });
    const context = recordingContext();
    const error = await failureOf(client.getUsers({ connection: { authUrl: iam.authUrl, ...credential } }, context));
    expect(error.code).toBe("BAD_REQUEST");
    expect(inspect([error, context.lines], { depth: null, showHidden: true })).not.toMatch(/secret|424242/);
  });
});

test("the debug log shows each request's method, URL, status and time", async () => {
  const iam = await fakeIam();
  const context = recordingContext();
  await client.getUsers({ enabled: true, connection: iam.connection }, context);
  expect(context.lines.debug.map((line) => line.replace(iam.authUrl, "").replace(/\d+ ms$/, "N ms"))).toEqual([
    "POST /auth/tokens?nocatalog=true 201 N ms",
    "GET /users?enabled=true 200 N ms",
  ]);
});
