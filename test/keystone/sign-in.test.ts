import { join } from "node:path";
import { startKeystone } from "../../scripts/tools/keystone";
import { getUsers } from "../../sdk";
import { failureOf } from "../support/helpers";
import { rawServer, tempFolder } from "../support/resources";

const BRANCH = "b".repeat(32);
const ADMIN_PROJECT = { project: { name: "admin", domain: { id: "default" } } };
/** One user of this name is in each domain, so the domains of the twins show how far a sign-in sees. */
const EVERYWHERE = [BRANCH, "default"];
let keystone;
let admin;

async function api(token, method, path, body = undefined) {
  const headers = { "content-type": "application/json", "x-auth-token": token };
  const response = await fetch(keystone.authUrl + path, { method, headers, body: body && JSON.stringify(body) });
  if (!response.ok) throw new Error(`${method} ${path}: ${await response.text()}`);
  return { ...(response.status === 204 ? {} : await response.json()), value: response.headers.get("x-subject-token") };
}

function signIn({ username, password }, scope) {
  const user = { name: username, domain: { id: "default" }, password };
  return api("", "POST", "/auth/tokens", { auth: { identity: { methods: ["password"], password: { user } }, scope } });
}

/** A new user who may read the domain Branch, and may list no users as a reader of the admin project. */
async function branchReader() {
  const [username, password] = [crypto.randomUUID(), crypto.randomUUID()];
  const { user } = await api(admin.value, "POST", "/users", { user: { name: username, password } });
  const [role] = (await api(admin.value, "GET", "/roles?name=reader")).roles;
  for (const target of [`domains/${BRANCH}`, `projects/${admin.token.project.id}`]) {
    await api(admin.value, "PUT", `/${target}/users/${user.id}/roles/${role.id}`);
  }
  return { user_id: user.id, login: { username, password } };
}

async function domainsSeenWith(auth, beside = {}, connection = {}) {
  const clouds = { clouds: { c: { auth: { auth_url: keystone.authUrl, ...auth }, ...beside } } };
  process.env.OS_CLIENT_CONFIG_FILE = join(tempFolder({ "clouds.json": JSON.stringify(clouds) }), "clouds.json");
  const { users } = await getUsers({ name: "twin", connection: { cloud: "c", ...connection } });
  return users.map(({ domainId }) => domainId).sort();
}

const adminLogin = () => ({ username: "admin", password: keystone.admin.password });

beforeAll(async () => {
  keystone = await startKeystone();
  admin = await signIn(adminLogin(), ADMIN_PROJECT);
});
afterAll(() => keystone?.stop());

test.each([false, true])("a trust gives the trustor's view, with impersonation %s", async (impersonation) => {
  const { user_id, login } = await branchReader();
  const { trust } = await api(admin.value, "POST", "/OS-TRUST/trusts", {
    trust: {
      trustor_user_id: admin.token.user.id,
      trustee_user_id: user_id,
      project_id: admin.token.project.id,
      roles: [{ name: "admin" }],
      impersonation,
    },
  });
  const own = { ...login, user_domain_id: "default", domain_id: BRANCH };
  expect(await domainsSeenWith(own)).toEqual([BRANCH]);
  expect(await domainsSeenWith({ ...own, trust_id: trust.id })).toEqual(EVERYWHERE);
  for (const scope of [{ domain: { id: BRANCH } }, { "OS-TRUST:trust": { id: trust.id } }]) {
    const token = (await signIn(login, scope)).value;
    expect(await domainsSeenWith({ token, trust_id: trust.id })).toEqual(EVERYWHERE);
  }
});

test("a trust that does not exist is an error, not the trustee's own view", async () => {
  const { login } = await branchReader();
  const token = (await signIn(login, { domain: { id: BRANCH } })).value;
  for (const auth of [{ token }, login]) {
    expect((await failureOf(domainsSeenWith({ ...auth, trust_id: "0".repeat(32) }))).message).toMatch(/trust/i);
  }
});

test("a password without any domain, as devstack writes it", async () => {
  expect(await domainsSeenWith({ ...adminLogin(), project_name: "admin" })).toEqual(EVERYWHERE);
});

test("a user's id beside an entry's name and password", async () => {
  const connection = { userId: admin.token.user.id };
  expect(await domainsSeenWith({ ...adminLogin(), project_id: admin.token.project.id }, {}, connection)).toEqual(
    EVERYWHERE,
  );
});

test("a single-sign-on password is not sent, though Keystone would take it", async () => {
  const error = await failureOf(
    domainsSeenWith({ ...adminLogin(), project_name: "admin" }, { auth_type: "v3oidcpassword" }),
  );
  expect(error).toMatchObject({ code: "INVALID_SETTINGS", message: expect.stringContaining("v3oidcpassword") });
});

test("an endpoint override, where auth_url answers only sign-ins", async () => {
  const front = await rawServer(({ request, response }) => {
    if (!request.url.startsWith("/v3/auth/tokens")) return response.writeHead(404).end();
    return response.writeHead(201, { "x-subject-token": admin.value }).end(JSON.stringify({ token: admin.token }));
  });
  const auth = { ...adminLogin(), auth_url: front.authUrl };
  expect((await failureOf(domainsSeenWith(auth))).code).toBe("NOT_FOUND");
  expect(await domainsSeenWith(auth, { identity_endpoint_override: keystone.authUrl })).toEqual(EVERYWHERE);
});

test("a project's token that may not list is exchanged for a configured domain, and for no other", async () => {
  const { user_id, login } = await branchReader();
  const [role] = (await api(admin.value, "GET", "/roles?name=reader")).roles;
  await api(admin.value, "PUT", `/domains/default/users/${user_id}/roles/${role.id}`);
  const token = (await signIn(login, ADMIN_PROJECT)).value;
  expect((await failureOf(domainsSeenWith({ token }))).code).toBe("FORBIDDEN");
  expect(await domainsSeenWith({ token, domain_name: "Default" })).toEqual(["default"]);
});

test("an unscoped token takes a project in another domain than its user's", async () => {
  const { project } = await api(admin.value, "POST", "/projects", { project: { name: "abroad", domain_id: BRANCH } });
  const [role] = (await api(admin.value, "GET", "/roles?name=admin")).roles;
  await api(admin.value, "PUT", `/projects/${project.id}/users/${admin.token.user.id}/roles/${role.id}`);
  const { value: token } = await signIn(adminLogin(), "unscoped");
  expect(await domainsSeenWith({ token, project_name: "abroad", project_domain_name: "Branch" })).toEqual(EVERYWHERE);
});

test("a domain's name given as its id gets a hint", async () => {
  const { login } = await branchReader();
  const error = await failureOf(domainsSeenWith({ ...login, user_domain_id: "default", domain_id: "Branch" }));
  expect(error.message).toContain('domainId "Branch" looks like a name');
});

test("a domain's token beside a project keeps its narrower list, with a warning", async () => {
  const stderr = jest.spyOn(console, "error").mockImplementation(() => {});
  const token = (await signIn((await branchReader()).login, { domain: { id: BRANCH } })).value;
  expect(await domainsSeenWith({ token })).toEqual([BRANCH]);
  expect(stderr).not.toHaveBeenCalled();
  expect(await domainsSeenWith({ token, project_name: "admin" })).toEqual([BRANCH]);
  expect(stderr.mock.calls.map(([, line]) => line)).toEqual([
    expect.stringMatching(/"Branch".*project scope "admin" is not used/),
  ]);
});

test("a project's name without any domain, beside a user id", async () => {
  const auth = { user_id: admin.token.user.id, password: keystone.admin.password, project_name: "admin" };
  expect(await domainsSeenWith(auth)).toEqual(EVERYWHERE);
});

test("a password with object storage's keys beside it", async () => {
  jest.spyOn(console, "error").mockImplementation(() => {});
  const auth = { ...adminLogin(), project_name: "admin", user_domain_id: "default" };
  expect(await domainsSeenWith(auth, { ak: "storage", sk: "storage-secret" })).toEqual(EVERYWHERE);
});
