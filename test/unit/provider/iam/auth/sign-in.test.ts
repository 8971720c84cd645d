import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import fc from "fast-check";
import { scopesOf } from "../../../../../provider/iam/auth/scope";
import { json } from "node:stream/consumers";
import { getUsers } from "../../../../../sdk";
import { failureOf, signIns } from "../../../../support/helpers";
import { fakeIam, rawServer, tempFolder } from "../../../../support/resources";

const pick = (from, keys) => Object.fromEntries(keys.split(" ").map((key) => [key, from[key]]));

/** A token as another tool would get it. */
async function issueToken(iam, scope, identity = { methods: ["token"], token: { id: iam.credentials.token } }) {
  const response = await fetch(`${iam.authUrl}/auth/tokens`, {
    method: "POST",
    headers: { "x-auth-token": iam.credentials.token },
    body: JSON.stringify({ auth: { identity, scope } }),
  });
  await response.body.cancel();
  iam.requests.length = 0;
  return response.headers.get("x-subject-token");
}

function useEntry(entry) {
  const folder = tempFolder({ "clouds.json": JSON.stringify({ clouds: { otc: entry } }) });
  Object.assign(process.env, { OS_CLIENT_CONFIG_FILE: join(folder, "clouds.json"), OS_CLOUD: "otc" });
}

async function twoAccounts() {
  const iam = await fakeIam({ users: [{ name: "ours *~(é)" }] });
  iam.users.push({ name: "customer", domainId: iam.credentials.agencyDomainId });
  return iam;
}

describe.each([
  ["a token", (own) => pick(own, "token")],
  ["a token and its account", (own) => pick(own, "token domainName")],
  ["a password", (own) => pick(own, "userName password domainName")],
  ["a user id and password", (own) => pick(own, "userId password")],
  ["a password and passcode", (own) => pick(own, "userId password passcode domainId")],
  [
    "an openrc that names a project",
    (own) => ({ ...pick(own, "userName password"), userDomainName: own.domainName, projectName: "eu-de" }),
  ],
  [
    "a passcode and a project",
    (own) => ({ ...pick(own, "userId password passcode domainName"), projectName: "eu-de" }),
  ],
  ["a key", (own) => pick(own, "accessKey secretKey")],
  ["a key and its account's name", (own) => pick(own, "accessKey secretKey domainName")],
  ["a key and its account's id", (own) => pick(own, "accessKey secretKey domainId")],
  ["a temporary key", (own) => ({ ...pick(own, "secretKey securityToken"), accessKey: own.temporaryAccessKey })],
  ["OIDC", (own) => pick(own, "identityProvider idToken domainId")],
])("%s", (_, settingsFrom) => {
  test("lists the account", async () => {
    const iam = await twoAccounts();
    const connection = { authUrl: iam.authUrl, ...settingsFrom(iam.credentials) };
    const results = await Promise.all([{}, { name: "ours *~(é)" }].map((args) => getUsers({ ...args, connection })));
    expect(results.map(({ names }) => names)).toEqual([["ours *~(é)"], ["ours *~(é)"]]);
  });

  test("lists another through an agency", async () => {
    const iam = await twoAccounts();
    const connection = {
      authUrl: iam.authUrl,
      ...settingsFrom(iam.credentials),
      ...pick(iam.credentials, "agencyName agencyDomainName"),
    };
    expect((await getUsers({ connection })).names).toEqual(["customer"]);
  });
});

test("an agency's token is renewed together with the one beneath it", async () => {
  const iam = await twoAccounts();
  const connection = { ...iam.connection, agencyName: "fake-agency", agencyDomainName: iam.credentials.agencyDomainId };
  await getUsers({ connection });
  iam.expireTokens();
  expect((await getUsers({ connection })).names).toEqual(["customer"]);
  expect((await failureOf(getUsers({ connection: { ...connection, agencyName: "other" } }))).message).toContain(
    "Check agencyName",
  );
});

test("a key's account is discovered once, and only when it is not given", async () => {
  const iam = await fakeIam();
  const connection = { authUrl: iam.authUrl, ...pick(iam.credentials, "accessKey secretKey") };
  await getUsers({ connection: { ...connection, domainId: iam.credentials.domainId } });
  await Promise.all([getUsers({ connection }), getUsers({ enabled: true, connection })]);
  expect(iam.requests.filter(({ path }) => path === "/v3/auth/domains")).toHaveLength(1);
  expect(JSON.stringify(iam.requests)).not.toContain(iam.credentials.secretKey);
});

test.each(["token", "accessKey secretKey"])(
  "%s of another account than the configured one is refused",
  async (keys) => {
    const iam = await fakeIam();
    const connection = { authUrl: iam.authUrl, ...pick(iam.credentials, keys), domainName: "OTHER" };
    expect((await failureOf(getUsers({ connection }))).code).toBe("WRONG_ACCOUNT");
  },
);

test("a passcode that another process has spent is answered with what to do instead", async () => {
  const iam = await fakeIam();
  const connection = { authUrl: iam.authUrl, ...pick(iam.credentials, "userId password passcode") };
  await getUsers({ connection });
  expect((await failureOf(getUsers({ connection: { ...connection, maxRetries: 1 } }))).message).toMatch(
    /works once.*OS_TOKEN/,
  );
});

test("an ID token file is read afresh, without its last newline", async () => {
  const iam = await fakeIam();
  const idTokenFile = join(tempFolder(), "jwt");
  const connection = { authUrl: iam.authUrl, idTokenFile, ...pick(iam.credentials, "identityProvider domainName") };
  for (const idToken of ["first", "second"]) {
    iam.credentials.idToken = idToken;
    iam.expireTokens();
    writeFileSync(idTokenFile, `\ufeff${idToken}\r\n`);
    expect((await getUsers({ connection })).users).toHaveLength(12);
  }
});

test("Open Telekom Cloud's own hosts are never asked for project scope", () => {
  const settings = { projectName: "eu-de", userDomainName: "D" };
  expect(scopesOf({ ...settings, endpoint: "https://iam.eu-de.otc.t-systems.com" })).toEqual([
    { domain: { name: "D" } },
  ]);
  expect(scopesOf({ ...settings, endpoint: "https://keystone.example" })[0]).toEqual({
    project: { name: "eu-de", domain: { name: "D" } },
  });
});

test("where domain scope is not to be had, the project's 403 is the answer and is not retried for ever", async () => {
  const iam = await fakeIam({
    intercept: ({ body }) => (body.includes('"scope":{"domain"') ? { status: 401 } : undefined),
  });
  const connection = { ...iam.connection, projectName: "eu-de" };
  for (let call = 0; call < 3; call++) {
    expect(await failureOf(getUsers({ connection }))).toMatchObject({
      code: "FORBIDDEN",
      message: expect.stringContaining('project scope "eu-de"'),
    });
  }
  expect(signIns(iam).filter(({ body }) => body.includes('"scope":{"domain"'))).toHaveLength(1);
});

test.each(["", "/", "/v3", "/v3/", "/identity", "/identity/v3/"])("an authUrl that ends in %j", async (end) => {
  const server = await rawServer(() => ({ users: [] }));
  await getUsers({ enabled: true, connection: { ...server.connection, authUrl: server.authUrl + end } });
  expect(server.requests[0].path).toBe(end.includes("identity") ? "/identity/v3/users" : "/v3/users");
});

describe("the scope is chosen once", () => {
  const scopesAsked = (iam) => signIns(iam).map(({ body }) => Object.keys(JSON.parse(body).auth.scope)[0]);

  test("under any order of replies, with a passing 403 and tokens that expire", async () => {
    const account = fc.record({
      projectMayList: fc.boolean(),
      domainIsToBeHad: fc.boolean(),
      passing403At: fc.nat(6),
      expiryAt: fc.nat(12),
    });
    await fc.assert(
      fc.asyncProperty(account, fc.scheduler(), async (given, order) => {
        const { projectMayList, domainIsToBeHad, passing403At, expiryAt } = given;
        const tokens = new Set();
        const refused = [];
        let lists = 0;
        const server = await rawServer(async ({ request, response, count }) => {
          const body = await text(request);
          await order.schedule(Promise.resolve());
          if (request.method === "POST") {
            const [scope] = Object.keys(JSON.parse(body).auth.scope);
            if (scope === "domain" && !domainIsToBeHad) return (refused.push(scope), response.writeHead(401).end());
            tokens.add(`${scope}-${count}`);
            return response.writeHead(201, { "x-subject-token": `${scope}-${count}` }).end("{}");
          }
          const turn = lists++;
          const [scope] = request.headers["x-auth-token"].split("-");
          if (turn === expiryAt) tokens.clear();
          if (!tokens.has(request.headers["x-auth-token"])) return response.writeHead(401).end();
          if (turn === passing403At || (scope === "project" && !projectMayList)) return response.writeHead(403).end();
          return { users: ["2", "1"].map((id) => ({ id, name: scope })) };
        });
        const password = crypto.randomUUID();
        const connection = { authUrl: server.authUrl, userId: "u", password, domainId: "d", projectId: "p" };
        const call = (nameRegex) =>
          getUsers({ nameRegex, connection }).then(
            ({ names }) => names[0],
            ({ code }) => code,
          );
        const outcomes = [
          ...(await order.waitFor(Promise.all([".", "..", "..."].map(call)))),
          await order.waitFor(call(".")),
        ];
        const expected = projectMayList ? "project" : domainIsToBeHad ? "domain" : "FORBIDDEN";
        expect(outcomes).toEqual(Array(4).fill(expected));
        expect(refused).toHaveLength(expected === "FORBIDDEN" ? 1 : 0);
      }),
      { numRuns: 150 },
    );
  });

  test("and a password that changes later is not sent again under it", async () => {
    const iam = await fakeIam();
    const connection = { ...iam.connection, projectName: "eu-de" };
    await getUsers({ connection });
    iam.credentials.password = "rotated";
    iam.expireTokens();
    for (let call = 0; call < 3; call++) await failureOf(getUsers({ connection }));
    expect(scopesAsked(iam)).toEqual(["project", "domain", "domain"]);
  });

  test("whichever source a credential came from", async () => {
    const iam = await fakeIam();
    await getUsers({ connection: iam.connection });
    Object.assign(process.env, iam.env);
    await getUsers();
    expect(scopesAsked(iam)).toEqual(["domain"]);
  });
});

test("with identityEndpoint, the password goes to authUrl alone and the users come from there", async () => {
  const iam = await fakeIam();
  const reader = await rawServer(() => ({ users: [{ id: "1", name: "overridden" }] }));
  const { names } = await getUsers({ connection: { ...iam.connection, identityEndpoint: `${reader.authUrl}/v3` } });
  expect(names).toEqual(["overridden"]);
  expect(iam.requests.map(({ path }) => path)).toEqual(["/v3/auth/tokens"]);
  expect(new Set(reader.requests.map(({ path }) => path))).toEqual(new Set(["/v3/users"]));
});

describe("a project's token is exchanged for its own account's", () => {
  test.each([
    ["with nothing beside it", {}],
    ["with the project's name as its domain, as otc-auth writes it", { project_domain_name: "eu-de_app" }],
    ["with that project beside it", { project_name: "eu-de_app", user_domain_name: "OTC-FAKE-ACCOUNT" }],
  ])("%s", async (_, beside) => {
    const iam = await fakeIam();
    const token = await issueToken(iam, { project: { name: "eu-de_app" } });
    useEntry({ auth_type: "token", auth: { auth_url: iam.authUrl, token, ...beside } });
    expect((await getUsers()).users).toHaveLength(12);
    expect(signIns(iam).map(({ body }) => JSON.parse(body).auth.scope)).toEqual([
      { domain: { id: iam.credentials.domainId } },
    ]);
  });

  test("but not with another account's name beside it", async () => {
    const iam = await fakeIam();
    const token = await issueToken(iam, { project: { name: "eu-de_app" } });
    useEntry({ auth: { auth_url: iam.authUrl, token, project_domain_name: "OTHER" } });
    expect((await failureOf(getUsers())).code).toBe("WRONG_ACCOUNT");
  });
});

test.each([
  [{ projectName: "web", projectDomainName: "Branch" }, { project: { name: "web", domain: { name: "Branch" } } }],
  [{ projectId: "p1", projectDomainId: "b1" }, { project: { id: "p1" } }],
  [{ domainName: "Branch" }, { domain: { name: "Branch" } }],
])("Keystone's unscoped token is given a scope outside its user's domain: %j", async (settings, scope) => {
  const token = { audit_ids: [], user: { domain: { id: "default", name: "Default" } } };
  const scopes = [];
  const server = await rawServer(async ({ request, response, query }) => {
    if (request.method === "POST") {
      scopes.push((await json(request)).auth.scope);
      response.writeHead(201, { "x-subject-token": "scoped-token" });
      return { token: { ...token, project: { id: "p1", domain: { id: "b1" } } } };
    }
    if (request.headers["x-auth-token"] !== "scoped-token") return void response.writeHead(403).end();
    return { domains: [], users: query.marker ? [] : [{ id: "1", name: "al" }] };
  }, token);
  expect((await getUsers({ connection: { ...server.connection, ...settings } })).names).toEqual(["al"]);
  expect(scopes).toEqual([scope]);
});

test("otcextensions' variables for an agency list the customer", async () => {
  const iam = await twoAccounts();
  const { agencyName, agencyDomainName } = iam.credentials;
  Object.assign(process.env, iam.env, {
    OS_AUTH_TYPE: "agency",
    OS_TARGET_AGENCY_NAME: agencyName,
    OS_TARGET_DOMAIN_NAME: agencyDomainName,
  });
  expect((await getUsers()).names).toEqual(["customer"]);
});

test("a single-sign-on password is not sent", async () => {
  const iam = await fakeIam();
  Object.assign(process.env, iam.env, { OS_AUTH_TYPE: "v3oidcpassword" });
  expect((await failureOf(getUsers())).message).toMatch(/"v3oidcpassword".*Get a token/);
  expect(iam.requests).toEqual([]);
});

test("Terraform's way to use MFA: an id and a passcode beside an entry's name and password", async () => {
  const iam = await fakeIam();
  const { userName: username, password, domainName } = iam.credentials;
  useEntry({ auth: { auth_url: iam.authUrl, username, password, domain_name: domainName } });
  const connection = { cloud: "otc", ...pick(iam.credentials, "userId passcode") };
  expect((await getUsers({ connection })).users).toHaveLength(12);
});

test.each(["domainName", "domainId"])("a token's account may be given as its digits in %s", async (key) => {
  const iam = await fakeIam();
  iam.credentials.domainName = "OTC00000000001000000317";
  const connection = { authUrl: iam.authUrl, token: await issueToken(iam, { project: { name: "eu-de" } }) };
  expect((await getUsers({ connection: { ...connection, [key]: "00000000001000000317" } })).users).toHaveLength(12);
  const other = getUsers({ connection: { ...connection, [key]: "00000000001000000318" } });
  expect((await failureOf(other)).code).toBe("WRONG_ACCOUNT");
});

test.each(["userName password", "accessKey secretKey", "token"])(
  "%s with a name for an id, or the reverse, gets a hint",
  async (keys) => {
    const { authUrl, credentials } = await fakeIam();
    const messageFor = async (domain) =>
      (await failureOf(getUsers({ connection: { authUrl, ...pick(credentials, keys), ...domain } }))).message;
    expect(await messageFor({ domainName: credentials.domainId })).toMatch(/looks like an id.* as domainId/);
    expect(await messageFor({ domainId: credentials.domainName })).toMatch(/looks like a name.* as domainName/);
  },
);

test("an agency's own token beside that agency is used as it is", async () => {
  const iam = await twoAccounts();
  const { agencyName, agencyDomainName, domainName } = iam.credentials;
  const identity = { methods: ["assume_role"], assume_role: { domain_name: agencyDomainName, xrole_name: agencyName } };
  const token = await issueToken(iam, { domain: { name: agencyDomainName } }, identity);
  const connection = { authUrl: iam.authUrl, token, domainName, agencyName, agencyDomainName };
  expect((await getUsers({ connection })).names).toEqual(["customer"]);
});

describe("a password with keys beside it", () => {
  async function accountWith(beside, auth = (own) => ({ user_domain_name: own.domainName })) {
    const iam = await twoAccounts();
    const { userName: username, password, accessKey: ak } = iam.credentials;
    useEntry({
      auth: { auth_url: iam.authUrl, username, password, ...auth(iam.credentials) },
      ak,
      sk: crypto.randomUUID(),
      ...beside(iam.credentials),
    });
    return { iam, stderr: jest.spyOn(console, "error").mockImplementation(() => {}) };
  }
  const stale = () => ({});

  test.each([
    ["the account's name", undefined, "ours *~(é)"],
    ["its id", (own) => ({ domain_id: own.domainId }), "ours *~(é)"],
    [
      "an agency",
      (own) => ({ domain_id: own.domainId, target_agency_name: own.agencyName, target_domain_id: own.agencyDomainId }),
      "customer",
    ],
  ])("is used once the keys are refused, with %s", async (_, auth, name) => {
    const { iam, stderr } = await accountWith(stale, auth);
    const results = await Promise.all([getUsers(), getUsers({ name })]);
    expect(results.map(({ names }) => names)).toEqual([[name], [name]]);
    expect(iam.requests.filter(({ headers }) => headers.authorization)).toHaveLength(1);
    expect(stderr.mock.calls).toEqual([[expect.any(String), expect.stringContaining("key was refused")]]);
  });

  test("is not sent while the keys work", async () => {
    const { iam } = await accountWith((own) => ({ sk: own.secretKey }));
    expect((await getUsers()).users).toHaveLength(1);
    expect(signIns(iam)).toEqual([]);
  });

  test("is sent once if it is wrong too", async () => {
    const { iam } = await accountWith(stale);
    iam.credentials.password = "rotated";
    for (let call = 0; call < 3; call++)
      expect((await failureOf(getUsers())).message).toContain("the secretKey or the password in the entry");
    expect(iam.requests).toHaveLength(2);
  });

  test.each([
    ["the type is aksk", () => ({ auth_type: "aksk" }), undefined],
    ["it is for single sign-on", () => ({ auth_type: "v3oidcpassword" }), undefined],
    ["it may be another account's", stale, (own) => ({ user_id: own.userId })],
  ])("is not sent if %s", async (_, beside, auth) => {
    const { iam } = await accountWith(beside, auth);
    expect((await failureOf(getUsers())).code).toBe("UNAUTHORIZED");
    expect(signIns(iam)).toEqual([]);
  });
});
