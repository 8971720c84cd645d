import { ldapObstacle, startKeystone } from "../../scripts/tools/keystone";

export const BRANCH = "b".repeat(32);
export { CORP } from "../../scripts/tools/keystone-account";
export const idsOf = (users) => users.map(({ id }) => id).sort();

/** `describe`, unless this machine lacks OpenLDAP. CI never skips. */
export function describeWithLdap(title, tests) {
  const obstacle = ldapObstacle();
  if (!obstacle || process.env.CI) return describe(title, tests);
  process.stderr.write(`\n!!! SKIPPED, for want of OpenLDAP: ${title}.\n!!! ${obstacle}\n\n`);
  describe.skip(title, tests);
}

/** Runs the tests on a loadable Keystone of each release. `server` has `keystone`, and its admin under two scopes. */
export function describeReleases(title, releases, tests) {
  for (const release of releases) {
    describeWithLdap(`${title}, on Keystone ${release}`, () => {
      const server = { release };
      beforeAll(async () => {
        const keystone = await startKeystone("loadable", release);
        const system = { ...keystone.admin, projectName: undefined, systemScope: true };
        Object.assign(server, { keystone, project: keystone.admin, system });
      });
      afterAll(() => server.keystone?.stop());
      tests(server);
    });
  }
}

/** Calls the API as the admin, without the client that is under test. */
export async function adminOf({ authUrl, admin }, scope = { project: { name: "admin", domain: { id: "default" } } }) {
  let token = "";
  async function api(method, path, body = undefined, extraHeaders = {}) {
    const headers = { "content-type": "application/json", "x-auth-token": token, ...extraHeaders };
    const response = await fetch(authUrl + path, { method, headers, body: body && JSON.stringify(body) });
    if (!response.ok) throw new Error(`${method} ${path}: ${response.status} ${await response.text()}`);
    const json = response.status === 204 ? {} : await response.json();
    return { json, token: response.headers.get("x-subject-token") };
  }
  async function issueToken(scope) {
    const user = { name: "admin", domain: { id: "default" }, password: admin.password };
    const auth = { identity: { methods: ["password"], password: { user } }, scope };
    return (await api("POST", "/auth/tokens", { auth })).token;
  }
  token = await issueToken(scope);
  return { api, issueToken, adminToken: token };
}

/** The admin's settings as an openrc sets them. */
export function openrcOf({ admin }) {
  return {
    OS_AUTH_URL: admin.authUrl,
    OS_USERNAME: "admin",
    OS_PASSWORD: admin.password,
    OS_PROJECT_NAME: "admin",
    OS_USER_DOMAIN_NAME: "Default",
    OS_PROJECT_DOMAIN_NAME: "Default",
  };
}
