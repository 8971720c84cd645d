import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { demoAgencies, demoPolicy, demoProviders } from "./demo-account";
import { demoGroupRoles, demoUsers } from "./demo-users";
import { Directory } from "./directory";
import { Gate } from "./gate";
import { failure } from "./replies";
import type { FakeCredentials, FakeIam, FakeIamOptions, FakeReply } from "./types";

export { demoUsers };
export * from "./types";

/** The secrets differ from fake to fake, so that one which reuses a port is not taken for the one before. */
function newCredentials(): FakeCredentials {
  const secret = (kind: string): string => `fake-${kind}-${randomUUID().slice(0, 13)}`;
  return {
    domainId: "d0a1d0a1d0a1d0a1d0a1d0a1d0a1d0a1",
    domainName: "OTC-FAKE-ACCOUNT",
    userId: "5ec0de5ec0de5ec0de5ec0de5ec0de00",
    userName: "iam-reader",
    password: secret("password"),
    passcode: "123456",
    token: secret("token"),
    accessKey: "FAKEPERMANENTKEY0001",
    secretKey: secret("key"),
    temporaryAccessKey: "FAKETEMPORARYKEY0001",
    securityToken: secret("session"),
    identityProvider: "fake-oidc",
    idToken: secret("jwt"),
    agencyName: "fake-agency",
    agencyDomainName: "OTC-FAKE-CUSTOMER",
    agencyDomainId: "c0571c0571c0571c0571c0571c0571c0",
  };
}

/**
 * Starts a stand-in for Open Telekom Cloud IAM on a loopback port: a free one, unless `port` is given.
 *
 * @example
 * const iam = await startFakeIam({ users: [{ name: "dba", passwordExpiresAt: new Date() }] });
 * const { names } = await getUsers({ passwordExpired: true, connection: iam.connection });
 * await iam.close();
 */
export async function startFakeIam({
  port = 0,
  ...options
}: FakeIamOptions & { port?: number } = {}): Promise<FakeIam> {
  const startedAt = new Date();
  const credentials = newCredentials();
  const gate = new Gate(credentials, () => fake.refusesSignIn);

  async function answer(incoming: IncomingMessage): Promise<FakeReply> {
    const url = new URL(incoming.url ?? "/", fake.authUrl);
    const request = {
      method: incoming.method ?? "",
      path: url.pathname,
      query: Object.fromEntries(url.searchParams),
      headers: incoming.headers as Record<string, string>,
      body: await text(incoming),
    };
    fake.requests.push(request);
    const reply = (await fake.intercept?.(request)) || gate.answer(request, url);
    if (reply) return reply;
    const grant = gate.authenticate(request, url);
    if ("status" in grant) return grant;
    if (grant.projectScoped) return failure(403, "You are not authorized to perform the requested action.");
    return new Directory(fake, grant.domain.id, request, startedAt).answer();
  }

  const server = createServer({ maxHeaderSize: 256 * 1024 }, (incoming, outgoing) => {
    void answer(incoming)
      .catch((error: unknown) => failure(400, `The fake could not answer: ${String(error)}`))
      .then(({ status, headers, body = "" }) => {
        outgoing.writeHead(status, { "content-type": "application/json", "x-request-id": randomUUID(), ...headers });
        outgoing.end(typeof body === "string" ? body : JSON.stringify(body));
      });
  });
  await once(server.listen(port, "127.0.0.1"), "listening");

  const authUrl = `http://127.0.0.1:${(server.address() as AddressInfo).port}/v3`;
  const fake: FakeIam = {
    ...options,
    users: options.users ?? demoUsers(startedAt),
    groupRoles: options.groupRoles ?? demoGroupRoles(),
    agencies: options.agencies ?? (options.users ? [] : demoAgencies(startedAt)),
    identityProviders: options.identityProviders ?? (options.users ? [] : demoProviders()),
    policy: options.policy ?? demoPolicy(),
    authUrl,
    credentials,
    requests: [],
    get connection() {
      const { userName, password, domainName } = credentials;
      return { authUrl, userName, password, domainName };
    },
    get env() {
      const { userName, password, domainName } = credentials;
      return { OS_AUTH_URL: authUrl, OS_USERNAME: userName, OS_PASSWORD: password, OS_DOMAIN_NAME: domainName };
    },
    expireTokens: () => gate.tokens.clear(),
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
  return fake;
}
