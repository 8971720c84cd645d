import { join } from "node:path";
import { resolveSettings } from "../../../../../provider/iam/settings";
import { getUsers } from "../../../../../sdk";
import { failureOf, recordingContext } from "../../../../support/helpers";
import { fakeIam, tempFolder } from "../../../../support/resources";

const A = "https://a.example";
const B = "https://b.example";
const EU_DE = "https://iam.eu-de.otc.t-systems.com";
const openrc = {
  OS_AUTH_URL: `${B}/v3`,
  OS_USERNAME: "env-user",
  OS_PASSWORD: "env-password",
  OS_USER_DOMAIN_NAME: "ENV",
  OS_PROJECT_NAME: "eu-de",
};
const keys = { OS_ACCESS_KEY: "ak", OS_SECRET_KEY: "sk" };
const password = { userName: "u", password: "p", domainName: "D" };
const prefixed = (namespace, settings) =>
  Object.fromEntries(Object.entries(settings).map(([key, value]) => [`${namespace}:${key}`, value]));
const entry = (extra = "") =>
  `clouds:\n  prod:\n    auth:\n      auth_url: ${A}/v3\n      username: file-user\n      user_domain_name: FILE\n${extra}`;
const singleSignOn = entry("      password: p\n    auth_type: v3oidcpassword");
const regional = entry(`      password: p
    regions:
      - { name: one, values: { project_name: first } }
      - { name: two, values: { auth: { auth_url: "${B}" } } }`);

function resolve({ connection = {}, config = {}, env = {}, files = {} }, context = recordingContext(config)) {
  const folder = tempFolder(files);
  const variables = {
    "clouds.yaml": "OS_CLIENT_CONFIG_FILE",
    "secure.yaml": "OS_CLIENT_SECURE_FILE",
    "clouds-public.yaml": "OS_CLIENT_VENDOR_FILE",
  };
  Object.assign(process.env, env);
  for (const name of Object.keys(files)) process.env[variables[name]] = join(folder, name);
  return resolveSettings(connection, context);
}

test.each([
  [
    "config keys that are not ours",
    { config: { "otc-iam:version": "1", "otc-iam:pluginDownloadURL": "x", "otc-iam:port": "1" }, env: openrc },
    { endpoint: B },
  ],
  [
    "an agency beside auth",
    {
      files: {
        "clouds.yaml": entry("      password: p\n    agency_name: ag\n    agency_domain_name: T\n    tenant_id: t"),
      },
    },
    { agencyName: "ag", agencyDomainName: "T", projectId: "t" },
  ],
  [
    "a token before a password in one source",
    { env: { ...openrc, OS_TOKEN: "t" } },
    { method: "token", origin: "the token in the OS_* variables" },
  ],
  ["OS_AUTH_TYPE", { env: { ...openrc, ...keys, OS_TOKEN: "t", OS_AUTH_TYPE: "v3password" } }, { method: "password" }],
  [
    "auth_type",
    { files: { "clouds.yaml": entry("      password: p\n      token: t\n    auth_type: password") } },
    { method: "password" },
  ],
  [
    "a security token beside keys in config",
    {
      config: prefixed("opentelekomcloud", { authUrl: A, accessKey: "a", secretKey: "s" }),
      env: { OS_SECURITY_TOKEN: "st" },
    },
    { securityToken: "st" },
  ],
  [
    "an agency's variables that are left over under another auth type",
    { env: { ...openrc, OS_AUTH_TYPE: "password", OS_TARGET_AGENCY_NAME: "a", OS_TARGET_DOMAIN_NAME: "T" } },
    { agencyName: undefined },
  ],
  [
    "an entry's password behind its keys, when a variable asks for the password",
    { env: { OS_AUTH_TYPE: "password" }, files: { "clouds.yaml": entry("      password: p\n    ak: a\n    sk: s") } },
    { method: "accessKey", password: "p" },
  ],
  ["an openrc", { env: openrc }, { endpoint: B, method: "password", userName: "env-user" }],
  [
    "an openrc saved with CRLF",
    { env: { ...openrc, OS_AUTH_URL: `${B}\r`, OS_PASSWORD: " p \r" } },
    { endpoint: B, password: " p " },
  ],
  ["empty variables", { env: { ...openrc, OS_TOKEN: "", OS_CLOUD: " ", OS_INSECURE: "" } }, { method: "password" }],
  ["eu-de", { connection: { region: "eu-de", token: "t" } }, { endpoint: EU_DE }],
  ["eu-nl", { env: { OS_REGION_NAME: "eu-nl", ...keys } }, { endpoint: "https://iam.eu-nl.otc.t-systems.com" }],
  [
    "eu-ch2",
    { config: { "otc-iam:region": "eu-ch2" }, env: keys },
    { endpoint: "https://iam-pub.eu-ch2.sc.otc.t-systems.com" },
  ],
  [
    "one endpoint spelt two ways",
    { config: { "otc-iam:region": "eu-de" }, env: { ...openrc, OS_AUTH_URL: `${EU_DE}:443/v3/` } },
    { endpoint: EU_DE, userName: "env-user" },
  ],
  [
    "the endpoint in config and keys in the environment",
    { config: { "otc-iam:authUrl": A }, env: keys },
    { endpoint: A, method: "accessKey" },
  ],
  [
    "a user in config and the password in the environment",
    {
      config: prefixed("openstack", { authUrl: A, userName: "u", domainName: "D" }),
      env: { OS_PASSWORD: "p", OS_TOKEN: "stray" },
    },
    { method: "password", token: undefined },
  ],
  [
    "another provider's region beside an openrc",
    { config: { "opentelekomcloud:region": "eu-de" }, env: openrc },
    { endpoint: B },
  ],
  [
    "another provider's whole config",
    {
      config: prefixed("opentelekomcloud", {
        authUrl: A,
        ...password,
        tenantName: "t",
        insecure: "true",
        maxRetries: "99",
      }),
    },
    { projectName: "t", insecure: true, maxRetries: undefined },
  ],
  [
    "connection before config",
    { connection: { authUrl: A, token: "inline" }, config: prefixed("otc-iam", { authUrl: A, token: "config" }) },
    { token: "inline" },
  ],
  [
    "our config before theirs",
    { config: { "otc-iam:token": "ours", "opentelekomcloud:token": "theirs", "openstack:authUrl": A } },
    { token: "ours", endpoint: A },
  ],
  [
    "an explicit password over a stray token",
    { connection: password, env: { OS_AUTH_URL: A, OS_TOKEN: "stray" } },
    { method: "password", token: undefined },
  ],
  [
    "an explicit token borrows an openrc's URL and nothing else",
    { connection: { token: "t" }, env: { ...openrc, OS_AGENCY_NAME: "x", OS_AGENCY_DOMAIN_NAME: "y" } },
    { endpoint: B, agencyName: undefined, userDomainName: undefined },
  ],
  [
    "credentials with a region stay away from an openrc's URL",
    { config: prefixed("opentelekomcloud", { region: "eu-de", token: "t" }), env: { ...openrc, OS_INSECURE: "1" } },
    { endpoint: EU_DE, insecure: undefined },
  ],
  [
    "a permanent key takes no stray security token",
    { connection: { authUrl: A, accessKey: "a", secretKey: "s" }, env: { ...keys, OS_SECURITY_TOKEN: "stray" } },
    { securityToken: undefined },
  ],
  [
    "a passcode and a CA beside config",
    {
      config: prefixed("otc-iam", { authUrl: A, ...password }),
      env: { OS_PASSCODE: "012345", OS_CACERT: "-----BEGIN X" },
    },
    { passcode: "012345", cacertFile: "-----BEGIN X" },
  ],
  ["a whole password beside half a key", { env: { ...openrc, OS_ACCESS_KEY: "ak" } }, { method: "password" }],
  [
    "Keystone's default domain and system scope",
    { env: { ...openrc, OS_USER_DOMAIN_NAME: "", OS_DEFAULT_DOMAIN: "default", OS_SYSTEM_SCOPE: "all" } },
    { userDomainId: "default", systemScope: true },
  ],
  [
    "OS_PASSWORD beside an entry",
    { env: { OS_CLOUD: "prod", OS_PASSWORD: "p" }, files: { "clouds.yaml": entry() } },
    { endpoint: A, userName: "file-user", password: "p" },
  ],
  [
    "a file's only entry",
    { env: { OS_PASSWORD: "p" }, files: { "clouds.yaml": entry() } },
    { endpoint: A, userName: "file-user" },
  ],
  [
    "a named entry over a stray openrc",
    {
      connection: { cloud: "prod" },
      env: { ...openrc, OS_TOKEN: "stray" },
      files: { "clouds.yaml": entry("      password: p") },
    },
    { endpoint: A, method: "password", password: "p" },
  ],
  [
    "secure.yaml over clouds.yaml",
    {
      env: { OS_CLOUD: "prod" },
      files: { "clouds.yaml": entry("      password: old"), "secure.yaml": "clouds: {prod: {auth: {password: new}}}" },
    },
    { password: "new", userName: "file-user" },
  ],
  [
    "the otc profile, with keys under auth",
    { files: { "clouds.yaml": "clouds: {c: {profile: otc, region_name: eu-nl, auth: {ak: a, sk: s}}}" } },
    { endpoint: "https://iam.eu-nl.otc.t-systems.com", accessKey: "a" },
  ],
  [
    "keys beside auth",
    { files: { "clouds.yaml": "clouds: {c: {profile: otc, access_key: a, secret_key: s, token: st, verify: False}}" } },
    { endpoint: EU_DE, method: "accessKey", securityToken: "st", insecure: true },
  ],
  [
    "an agency entry",
    { files: { "clouds.yaml": entry("      password: p\n      target_agency_name: ag\n      target_domain_name: T") } },
    { agencyName: "ag", agencyDomainName: "T" },
  ],
  [
    "a profile of one's own",
    {
      files: {
        "clouds.yaml": "clouds: {c: {profile: x, auth: {token: t}}}",
        "clouds-public.yaml": `public-clouds: {x: {auth: {auth_url: "${B}"}}}`,
      },
    },
    { endpoint: B },
  ],
  ["a broken file that is not needed", { env: openrc, files: { "clouds.yaml": "{" } }, { endpoint: B }],
  ["auth_plugin", { env: { ...openrc, OS_TOKEN: "t", OS_AUTH_PLUGIN: "password" } }, { method: "password" }],
  [
    "a password and a passcode as two factors",
    {
      env: {
        ...openrc,
        OS_TOKEN: "t",
        OS_PASSCODE: "1",
        OS_AUTH_TYPE: "v3multifactor",
        OS_AUTH_METHODS: "v3totp, v3password",
      },
    },
    { method: "password", passcode: "1" },
  ],
  [
    "a token that single sign-on yielded",
    { env: { OS_CLOUD: "prod", OS_TOKEN: "t" }, files: { "clouds.yaml": singleSignOn } },
    { endpoint: A, method: "token", password: undefined },
  ],
  [
    "a password of one's own beside a single-sign-on openrc",
    { connection: password, env: { ...openrc, OS_AUTH_TYPE: "v3oidcpassword" } },
    { endpoint: B, password: "p" },
  ],
  [
    "otcextensions' variables for an agency",
    { env: { ...openrc, OS_AUTH_TYPE: "agency", OS_TARGET_AGENCY_NAME: "ag", OS_TARGET_DOMAIN_NAME: "T" } },
    { agencyName: "ag", agencyDomainName: "T" },
  ],
  [
    "a default domain for the project, beside a user of another",
    { env: { ...openrc, OS_DEFAULT_DOMAIN_NAME: "default" } },
    { userDomainName: "ENV", projectDomainName: "default" },
  ],
  [
    "the variables under the name that openstacksdk gives them",
    { env: { ...openrc, OS_CLOUD: "envvars" } },
    { endpoint: B, cloud: undefined },
  ],
  [
    "the values of the first region",
    { files: { "clouds.yaml": regional } },
    { endpoint: A, region: "one", projectName: "first" },
  ],
  [
    "the values of the chosen region",
    { env: { OS_CLOUD: "prod", OS_REGION_NAME: "two" }, files: { "clouds.yaml": regional } },
    { endpoint: B, projectName: undefined },
  ],
  [
    "regions with commas",
    { files: { "clouds.yaml": "clouds: {c: {profile: otc, region_name: 'eu-nl,eu-de', auth: {auth_token: t}}}" } },
    { endpoint: "https://iam.eu-nl.otc.t-systems.com", token: "t" },
  ],
  [
    "a token beside auth, with its type",
    { files: { "clouds.yaml": entry("    auth_type: token\n    token: t") } },
    { token: "t", securityToken: undefined },
  ],
  [
    "OS_PROFILE",
    { env: { OS_PROFILE: "otc-swiss", ...keys } },
    { endpoint: "https://iam-pub.eu-ch2.sc.otc.t-systems.com" },
  ],
  [
    "a Keystone password without a domain",
    { env: { ...openrc, OS_USER_DOMAIN_NAME: "" } },
    { userDomainId: "default" },
  ],
  [
    "a user id and a passcode beside an entry's user name",
    {
      connection: { cloud: "prod", userId: "1", passcode: "012345" },
      files: { "clouds.yaml": entry("      password: p") },
    },
    { userId: "1", userName: undefined, password: "p", passcode: "012345" },
  ],
  [
    "a user id beside an openrc with a passcode",
    { config: { "opentelekomcloud:userId": "1" }, env: { ...openrc, OS_PASSCODE: "012345" } },
    { userId: "1", password: "env-password" },
  ],
  [
    "a project's domain before an earlier source's default",
    {
      config: prefixed("openstack", { projectName: "p", defaultDomain: "default" }),
      env: { ...openrc, OS_PROJECT_DOMAIN_NAME: "P" },
    },
    { projectDomainName: "P", projectDomainId: undefined },
  ],
  [
    "an endpoint override in an entry",
    {
      files: {
        "clouds.yaml": entry(
          "      password: p\n    region_name: r\n    identity_endpoint_override: https://{region_name}.example/v3/",
        ),
      },
    },
    { endpoint: A, identityEndpoint: "https://r.example" },
  ],
  [
    "the openstack provider's overrides",
    { config: { "openstack:endpointOverrides": `{"identity":"${A}/v3/"}` }, env: openrc },
    { endpoint: B, identityEndpoint: A },
  ],
  [
    "other services' endpoints",
    {
      config: { "openstack:endpointOverrides": `{"compute":"${A}"}` },
      env: { ...openrc, OS_COMPUTE_ENDPOINT_OVERRIDE: A },
    },
    { endpoint: B, identityEndpoint: undefined },
  ],
  [
    "an override with the URL that it came with",
    { connection: { token: "t" }, env: { ...openrc, OS_IDENTITY_ENDPOINT: A } },
    { endpoint: B, identityEndpoint: A },
  ],
  [
    "a stray override beside a password that takes its project",
    { connection: { authUrl: A, userId: "1", password: "p" }, env: { OS_PROJECT_ID: "2", OS_IDENTITY_ENDPOINT: B } },
    { projectId: "2", identityEndpoint: undefined },
  ],
  [
    "a token for one endpoint",
    { env: { OS_AUTH_TYPE: "admin_token", OS_ENDPOINT: A, OS_AUTH_URL: B, OS_TOKEN: "t" } },
    { endpoint: A, token: "t" },
  ],
  [
    "a user id and its password, without what an entry has for a named user",
    {
      connection: { authUrl: A, userId: "1", password: "own", cloud: "prod" },
      files: { "clouds.yaml": entry("      password: p\n      agency_name: ag\n      agency_domain_name: T") },
    },
    { password: "own", agencyName: undefined },
  ],
])("resolves %s", (_, given, expected) => {
  const settings = resolve(given);
  expect(Object.fromEntries(Object.keys(expected).map((key) => [key, settings[key]]))).toEqual(expected);
});

test.each([
  [
    "nothing",
    {},
    /Missing: authUrl \(OS_AUTH_URL\).*credentials.*\nFound: nothing.\nLooked in: connection, the stack config/,
  ],
  [
    "half a key",
    { env: { OS_AUTH_URL: A, OS_ACCESS_KEY: "ak" } },
    /Missing: secretKey \(OS_SECRET_KEY\).\nFound: authUrl, accessKey in the OS_\* variables/,
  ],
  [
    "entries to choose from",
    { files: { "clouds.yaml": "clouds: {a: {}, b: {}}" } },
    /Found: "a", "b" in .*no cloud to choose one/,
  ],
  ["version 2", { env: { ...openrc, OS_AUTH_URL: `${A}/v2.0` } }, /End it with \/v3/],
  ["an unknown region", { connection: { region: "mars", token: "t" } }, /eu-de, eu-nl or eu-ch2/],
  [
    "credentials bound to another URL",
    { config: { "otc-iam:authUrl": A }, env: openrc },
    /left out because it names another endpoint/,
  ],
  [
    "credentials bound to another region",
    { connection: { region: "eu-ch2" }, env: { ...openrc, OS_AUTH_URL: EU_DE } },
    /another endpoint/,
  ],
  [
    "an entry bound to another URL",
    { env: { OS_AUTH_URL: B, OS_CLOUD: "prod" }, files: { "clouds.yaml": entry("      password: p") } },
    /another endpoint/,
  ],
  ["another user's password", { connection: { userName: "u" }, env: openrc }, /another userName/],
  ["a password that may be another user's", { connection: { userId: "1" }, env: openrc }, /another userName/],
  [
    "another account's keys",
    { config: { "otc-iam:domainName": "D" }, env: { OS_AUTH_URL: A, OS_DOMAIN_NAME: "E", ...keys } },
    /another domainName/,
  ],
  [
    "half an inline key beside a whole one",
    { connection: { accessKey: "mine" }, env: { OS_AUTH_URL: A, ...keys } },
    /another accessKey/,
  ],
  [
    "a token for an entry that nobody named",
    { env: { OS_TOKEN: "t" }, files: { "clouds.yaml": entry() } },
    /Missing: authUrl/,
  ],
  ["half an agency", { connection: { authUrl: A, token: "t", agencyName: "x" } }, /Missing: agencyDomainName/],
  ["an unknown cloud", { env: { OS_CLOUD: "test" }, files: { "clouds.yaml": entry() } }, /cloud "test".*has "prod"/],
  [
    "a misspelt config key",
    { config: { "otc-iam:agency_name": "x" }, env: openrc },
    /did you mean "otc-iam:agencyName"/,
  ],
  ["a switch that is neither on nor off", { env: { ...openrc, OS_INSECURE: "maybe" } }, /OS_INSECURE/],
  ["plain http", { connection: { authUrl: "http://127.0.0.1.example", token: "t" } }, /plain http/],
  [
    "a password in the URL",
    { connection: { authUrl: "https://u:env-password@a.example", token: "t" } },
    /without a user, password/,
  ],
  ["a token with a line break", { connection: { authUrl: A, token: "a\nb" } }, /line break/],
  ["a missing CA", { env: { ...openrc, OS_CACERT: "/no/such.pem" } }, /cacertFile "\/no\/such.pem" cannot be read/],
  [
    "single sign-on in variables",
    { env: { ...openrc, OS_AUTH_TYPE: "v3oidcpassword" } },
    /^OS_AUTH_TYPE "v3oidcpassword" in the OS_\* variables .* nothing was sent. Get a token/,
  ],
  [
    "single sign-on in an entry, wherever the password is",
    { env: { OS_CLOUD: "prod", OS_PASSWORD: "env-password" }, files: { "clouds.yaml": singleSignOn } },
    /^auth_type "v3oidcpassword" in the entry "prod"/,
  ],
  ["a flow without a password", { env: { OS_AUTH_URL: A, OS_AUTH_TYPE: "v3websso" } }, /"v3websso"/],
  ["a flow that nobody has heard of", { env: { ...openrc, OS_AUTH_TYPE: "constructor" } }, /"constructor"/],
  [
    "factors other than a password and a passcode",
    {
      files: {
        "clouds.yaml": entry(
          "      password: p\n    auth_type: v3multifactor\n    auth_methods: [v3password, v3token]",
        ),
      },
    },
    /"v3multifactor" with the methods "v3password,v3token"/,
  ],
  ["Swift's own sign-in", { config: { "openstack:swauth": "true" }, env: openrc }, /^openstack:swauth/],
  [
    "the type agency without one",
    { env: { ...openrc, OS_AUTH_TYPE: "agency" } },
    /Missing: agencyName .* for OS_AUTH_TYPE "agency"/,
  ],
  [
    "two projects in one entry",
    { files: { "clouds.yaml": entry("      password: p\n      project_name: a\n    tenant_name: b") } },
    /auth.project_name and tenant_name differ in the entry "prod"/,
  ],
  ["a placeholder", { env: { ...openrc, OS_AUTH_URL: "https://{site}.example" } }, /authUrl in the OS_.* placeholder/],
  [
    "an unknown profile",
    { files: { "clouds.yaml": "clouds: {c: {profile: vexxhost, auth: {token: t}}}" } },
    /Missing: authUrl.*\n.*its profile "vexxhost" is not otc/,
  ],
  [
    "an unknown OS_PROFILE",
    { env: { OS_PROFILE: "env-password", ...keys } },
    /Missing: authUrl.*\n.*OS_PROFILE is not otc/,
  ],
  [
    "a password without an account on Open Telekom Cloud",
    { env: { ...openrc, OS_AUTH_URL: EU_DE, OS_USER_DOMAIN_NAME: "" } },
    /Missing: domainName/,
  ],
  [
    "plain http in an override",
    { env: { ...openrc, OS_IDENTITY_ENDPOINT_OVERRIDE: "http://a.example" } },
    /a.example is plain http/,
  ],
  ["a trust with a key", { env: { OS_AUTH_URL: A, ...keys, OS_TRUST_ID: "1" } }, /trustId in the OS_.* accessKey/],
])("refuses %s", (_, given, message) => {
  expect(() => resolve(given)).toThrow(message);
  expect(() => resolve(given)).not.toThrow(/env-password/);
});

test("each setting that is used names its source, and no value", () => {
  const { sources } = resolve({
    connection: { timeoutSeconds: 5 },
    config: { "openstack:tenantName": "t" },
    env: { OS_CLOUD: "prod", OS_PASSWORD: "p", OS_ACCESS_KEY: "half" },
    files: { "clouds.yaml": entry() },
  });
  const inEntry = (path) => `${path} in the entry of ${process.env.OS_CLIENT_CONFIG_FILE}`;
  expect(sources).toEqual({
    timeoutSeconds: "connection",
    projectName: "openstack:tenantName",
    cloud: "OS_CLOUD",
    password: "OS_PASSWORD",
    authUrl: inEntry("auth.auth_url"),
    userName: inEntry("auth.username"),
    userDomainName: inEntry("auth.user_domain_name"),
  });
});

test("plain http to another host needs insecure", () => {
  expect(resolve({ connection: { authUrl: "http://a.example", token: "t", insecure: true } }).endpoint).toBe(
    "http://a.example",
  );
});

test.each([
  ["agencyName", { OS_AGENCY_NAME: "x", OS_AGENCY_DOMAIN_NAME: "y" }],
  ["trustId", { OS_TRUST_ID: "1" }],
  ["trustId", { OS_TRUST_ID: "1", OS_TOKEN: "t" }],
  ["identityEndpoint", { OS_IDENTITY_ENDPOINT_OVERRIDE: B }],
])("a stray %s is not used, and not dropped in silence", (key, env) => {
  const context = recordingContext();
  expect(resolve({ connection: { authUrl: A, token: "t" }, env }, context)[key]).toBeUndefined();
  expect(context.lines.warn).toEqual([expect.stringContaining(`The ${key} in the OS_* variables is not used`)]);
});

test.each([
  [openrc, 1],
  [{ OS_TOKEN: "t" }, 1],
  [{ OS_PASSWORD: "other" }, 1],
  [{ ...openrc, OS_PASSWORD: "p" }, 1],
  [{ OS_PASSWORD: "p" }, 0],
  [{}, 0],
])("variables that overrule the credentials of OS_CLOUD's entry draw a warning, case %#", (env, warnings) => {
  const context = recordingContext();
  resolve({ env: { ...env, OS_CLOUD: "prod" }, files: { "clouds.yaml": entry("      password: p") } }, context);
  expect(context.lines.warn).toEqual(Array(warnings).fill(expect.stringContaining('entry "prod"')));
});

test.each([
  ["another user", { env: { ...openrc, OS_AUTH_URL: A } }, "", /Nothing in the entry "prod".*another userName/],
  ["another host", { env: openrc }, "", /Nothing in the entry "prod".*another endpoint/],
  [
    "another agency's account",
    { env: { OS_PASSWORD: "p", OS_AGENCY_NAME: "a", OS_AGENCY_DOMAIN_NAME: "left-over" } },
    "      target_agency_name: a\n      target_domain_name: customer",
    /The agencyDomainName in the entry "prod"/,
  ],
  [
    "an account by id",
    { env: { ...keys, OS_DOMAIN_ID: "d" } },
    "      domain_name: customer",
    /The domainName in the entry "prod"/,
  ],
])("variables that put %s in place of what OS_CLOUD's entry names draw a warning", (_, { env }, extra, warning) => {
  const context = recordingContext();
  resolve({ env: { ...env, OS_CLOUD: "prod" }, files: { "clouds.yaml": entry(extra) } }, context);
  expect(context.lines.warn).toEqual([expect.stringMatching(warning)]);
});

test("credentials never reach the other of two servers", async () => {
  const [ours, theirs] = [await fakeIam({ users: [{ name: "ours" }] }), await fakeIam()];
  Object.assign(process.env, theirs.env, { OS_TOKEN: theirs.credentials.token });
  expect((await getUsers({ connection: ours.connection })).names).toEqual(["ours"]);
  expect((await failureOf(getUsers({ connection: { authUrl: ours.authUrl } }))).code).toBe("MISSING_SETTINGS");
  expect(theirs.requests).toEqual([]);
  for (const secret of [theirs.credentials.token, theirs.credentials.password])
    expect(JSON.stringify(ours.requests)).not.toContain(secret);
});
