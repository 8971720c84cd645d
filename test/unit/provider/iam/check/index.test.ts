import { join } from "node:path";
import { otcIam } from "../../../../support/cli";
import { fakeIam, tempFolder } from "../../../../support/resources";

/** The exit code, all output, and the text of each line by its subject. A problem starts with "!". */
async function check(iam, env = {}) {
  const { code, stdout, output } = await otcIam({ ...iam.env, ...env }, "check");
  const lines = [...stdout.matchAll(/^([! ]) {2}(\S.*?) {2,}(.*)$/gm)];
  return {
    code,
    output,
    verdict: stdout.trimEnd().split("\n").at(-1),
    ...Object.fromEntries(lines.map(([, mark, subject, text]) => [subject, mark.trim() + text])),
  };
}

const privateWords = ({ users, credentials }) => [
  ...users
    .flatMap(({ name, email, accessKeys = [] }) => [name, email, ...accessKeys.map(({ id }) => id)])
    .filter(Boolean),
  ...["userName", "userId", "password", "domainName"].map((key) => credentials[key]),
];
const leaks = (iam, { output }) => privateWords(iam).filter((word) => new RegExp(`\\b${word}\\b`, "i").test(output));

test("on a sound account it only reads, finds no problem, and names nobody", async () => {
  const iam = await fakeIam();
  const result = await check(iam);
  expect(result).toMatchObject({
    code: 0,
    password: "OS_PASSWORD",
    Method: "password",
    Scope: "domain",
    Listing: "Works: 12 users.",
    ...Object.fromEntries(
      "groupName groups roles mfa accessKeys lastLogin email".split(" ").map((name) => [name, "Works."]),
    ),
    Expiry: "11 of 12 users have a password that expires. By the account's policy, passwords expire after 90 days.",
    "delegations: agency": "Works. 4 found.",
    "delegations: identityProvider": "Works. 2 found.",
    "policy: password": "Works.",
    "policy: login": "Works.",
    "policy: operationProtection": "Works.",
    "Default audit": "Works.",
    "Tenant Guest": "Its policy has version 1.0, and makes no administrator.",
    total_num: "Counts the whole list.",
    total_number: "Counts the whole list.",
    "An empty list of grants": "Is sent as an empty list.",
    access_mode: "12 of 12 users have it in their details.",
    "The list of agencies": "The quota counts 4, and the list has 4.",
    "The list of providers": "The quota counts 2, and the list has 2.",
    verdict: "No problem was found.",
    "Disabled users": "Listed unasked.",
    Paging: "No sign of paging. The quota counts 12 users, and the list has 12.",
    Times: expect.stringContaining("last_login_time as 0000-00-00 00:00:00.0;"),
    "email in the list": "12 of 12 users have one there.",
    "The case of names": "The server heeds it.",
    "Filter password_expires_at=lt": "Agrees with this package: 5.",
  });
  expect(leaks(iam, result)).toEqual([]);
  expect(iam.requests.filter(({ method }) => method !== "GET").map(({ path }) => path)).toEqual(["/v3/auth/tokens"]);
});

test("it reports a server's other habits, which are no problem", async () => {
  const intercept = ({ query }) => void ((query.name &&= query.name.toLowerCase()), delete query.password_expires_at);
  expect(
    await check(await fakeIam({ hidesDisabledUsers: true, hidesEmail: true, pageSize: 5, intercept })),
  ).toMatchObject({
    code: 0,
    "Disabled users": "Listed only when asked for.",
    Paging: expect.stringContaining("takes a marker"),
    "email in the list": "0 of 11 users have one there.",
    "The case of names": expect.stringContaining("ignores it"),
    "Filter password_expires_at=eq": expect.stringContaining("Also sends 10"),
  });
});

test("a filter that leaves someone out, and a list that is shorter than the quota's count, are problems", async () => {
  const intercept = ({ path, query }) => {
    query.password_expires_at &&= query.password_expires_at.replace("lte", "lt");
    if (path.includes("QUOTA")) return { status: 200, body: { quotas: { resources: [{ type: "user", used: 13 }] } } };
  };
  expect(await check(await fakeIam({ intercept }))).toMatchObject({
    code: 1,
    "Filter password_expires_at=lte": "!Leaves out 1 of the 6 who match.",
    Paging: expect.stringMatching(/^!.*counts 13/),
  });
});

test("it reports the other replies that the cloud's docs allow", async () => {
  const Statement = [{ Effect: "Allow", Action: ["*:*:get*", "*:*:list*", "*:*:head*"] }];
  const guest = { id: "guest", name: "readonly", policy: { Version: "1.1", Statement } };
  const policies = ["p", "q"].map((id) => ({ ...guest, id, name: id }));
  const grants = ["g", "h"].map((id) => ({ role: guest, agency: { id }, scope: { project: { id } } }));
  function bodyFor({ path, query }) {
    const page = (key, total, all) => {
      const rows = all.slice(0, Number(query.per_page));
      return { [key]: rows.length > 0 ? rows : undefined, [total]: rows.length };
    };
    if (path === "/v3/roles") return { roles: [guest] };
    if (path.includes("OS-ROLE")) return page("roles", "total_number", policies);
    if (path.includes("OS-PERM")) return page("role_assignments", "total_num", query.scope === "project" ? grants : []);
    if (path.includes("OS-USER/users")) return { user: { last_login_time: null, create_time: "2020-01-01" } };
  }
  const intercept = (request) => bodyFor(request) && { status: 200, body: bodyFor(request) };
  expect(await check(await fakeIam({ intercept }))).toMatchObject({
    code: 0,
    "Tenant Guest": "Its policy has version 1.1, and makes no administrator.",
    total_num: "Counts only the page.",
    total_number: "Counts only the page.",
    "An empty list of grants": "Is left out of the reply.",
    access_mode: "0 of 12 users have it in their details.",
  });
});

test("no users at all, and fewer agencies than the quota counts, are problems", async () => {
  const body = { quotas: { resources: [{ type: "agency", used: 1 }] } };
  const intercept = ({ query }) => (query.type === "agency" ? { status: 200, body } : undefined);
  expect(await check(await fakeIam({ users: [], intercept }))).toMatchObject({
    code: 1,
    Listing: expect.stringMatching(/^!The list is empty/),
    "The list of agencies": "!The quota counts 1, and the list has 0.",
  });
});

test("it names the permissions that delegations and the policy lack, which the default audit does not need", async () => {
  const intercept = ({ path }) => (/AGENCY|mappings|login-policy/.test(path) ? { status: 403 } : undefined);
  expect(await check(await fakeIam({ intercept }))).toMatchObject({
    code: 0,
    "delegations: agency": "Lacks the permission iam:agencies:listAgencies.",
    "delegations: identityProvider": "Lacks the permission iam:identityProviders:listMappings.",
    "policy: login": "Lacks the permission iam:securitypolicies:getLoginPolicy.",
    "policy: password": "Works.",
    verdict: "No problem was found.",
  });
});

test("the last line says that the default audit cannot run, even for a user beyond the sample", async () => {
  const users = Array.from({ length: 25 }, (_, index) => ({ name: `user-${index}`, passwordExpiresAt: "2099-01-01" }));
  users.push({ name: "zoe", accessKeys: [{ id: "ZOESKEY", createdAt: "2020-01-01" }] });
  const failingWith = async (reply) => {
    const iam = await fakeIam({ users, intercept: ({ path }) => (path.includes("credentials/") ? reply : undefined) });
    const result = await check(iam);
    expect(leaks(iam, result)).toEqual([]);
    return result;
  };
  expect(await failingWith({ status: 403 })).toMatchObject({
    code: 0,
    verdict: "The default audit cannot run. Lacks the permission iam:credentials:getCredential.",
  });
  // This error has no field to print, and its message names the user and the key.
  expect((await failingWith({ status: 200, body: { credential: {} } })).verdict).toMatch(
    /cannot run\. Fails \(INVALID_RESPONSE\)\. .*run otc-iam audit\.$/,
  );
});

test("a reply that cannot be read is told by its field", async () => {
  const agencies = [{ name: "a", trustedAccount: "b", expiresAt: "soon" }];
  expect((await check(await fakeIam({ agencies })))["delegations: agency"]).toMatch(
    /^!Fails \(INVALID_RESPONSE\).* agencies\.0\.expire_time cannot be read/,
  );
});

test("it says when it read, in both formats", async () => {
  const { env } = await fakeIam();
  const started = Date.now() - 1000;
  const times = [
    /read at (\S+)\n/.exec((await otcIam(env, "check")).stdout)[1],
    JSON.parse((await otcIam(env, "check --format json")).stdout).readAt,
  ];
  expect(times.map(Date.parse).map((time) => time >= started && time <= Date.now())).toEqual([true, true]);
});

test("it says that reminders would stay silent", async () => {
  expect(await check(await fakeIam({ users: [{ name: "a" }], passwordValidityDays: 0 }))).toMatchObject({
    code: 1,
    Expiry: expect.stringMatching(/^!0 of 1 .* never expire\. No reminder/),
    accessKeys: expect.stringContaining("No key was found"),
  });
});

test.each([
  [403, 0, "Lacks the permission iam:credentials:getCredential."],
  [400, 1, expect.stringContaining("!Fails (BAD_REQUEST).")],
])("a %i whose words name everyone is reported without them", async (status, code, accessKeys) => {
  const iam = await fakeIam();
  const body = { message: `Not for "x". Nor ${privateWords(iam).join(' and "')}` };
  iam.intercept = ({ path }) => (/credentials\/|OS-USER\/users|POLICY/.test(path) ? { status, body } : undefined);
  const result = await check(iam);
  expect(result).toMatchObject({
    code,
    mfa: "Works.",
    accessKeys,
    Expiry: expect.stringMatching(code ? /^!.*could not be read/ : /^11 .*could not be read/),
  });
  expect(leaks(iam, result)).toEqual([]);
});

test("a refused sign-in still shows the settings, and is sent once", async () => {
  const iam = await fakeIam({ intercept: () => ({ status: 401, body: { message: "No such user: IAM-READER" } }) });
  const result = await check(iam);
  expect(result).toMatchObject({
    code: 2,
    userName: "OS_USERNAME",
    UNAUTHORIZED: expect.stringContaining("Check the user"),
    verdict: "Lines with ! need attention. The default audit cannot run. The users cannot be listed.",
  });
  expect([leaks(iam, result), iam.requests.length]).toEqual([[], 1]);
});

test("neither an entry's name nor a redirect's path gives a user away", async () => {
  const iam = await fakeIam({
    intercept: () => ({ status: 302, headers: { location: "http://127.0.0.1/login/dba" } }),
  });
  const { authUrl: auth_url, credentials } = iam;
  const clouds = JSON.stringify({ clouds: { dba: { auth: { auth_url, token: credentials.token } } } });
  const OS_CLIENT_CONFIG_FILE = join(tempFolder({ "clouds.yaml": clouds }), "clouds.yaml");
  const result = await check({ env: { OS_CLIENT_CONFIG_FILE } });
  expect(result).toMatchObject({
    code: 2,
    token: expect.stringContaining("clouds.yaml"),
    REDIRECT: expect.stringContaining("Set authUrl to the final address"),
  });
  expect(leaks(iam, result)).toEqual([]);
});
