import { join } from "node:path";
import { otcIam } from "../support/cli";
import { fakeIam, tempFolder } from "../support/resources";

/** The exit code, all output, and the text of each line by its subject. A problem starts with "!". */
async function check(iam, env = {}) {
  const { code, stdout, output } = await otcIam({ ...iam.env, ...env }, "check");
  const lines = [...stdout.matchAll(/^([! ]) {2}(\S.*?) {2,}(.*)$/gm)];
  return { code, output, ...Object.fromEntries(lines.map(([, mark, subject, text]) => [subject, mark.trim() + text])) };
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
    REDIRECT: expect.stringContaining("points to"),
  });
  expect(leaks(iam, result)).toEqual([]);
});
