// What a real Keystone puts into tokens, asked for without the client that is under test.

async function post({ authUrl }, path, auth, headers = {}) {
  const response = await fetch(`${authUrl}${path}?nocatalog`, {
    method: "POST",
    headers: { "content-type": "application/json", ...headers },
    body: auth && JSON.stringify({ auth }),
  });
  if (response.status >= 500) throw new Error(`Keystone answered ${response.status} to ${JSON.stringify(auth)}`);
  const { token } = await response.json();
  return token && { ...token, value: response.headers.get("x-subject-token") };
}

/** Undefined if Keystone refuses. */
export const tokenFor = (keystone, identity, scope = undefined) => post(keystone, "/auth/tokens", { identity, scope });

export const byPassword = (user, password) => ({ methods: ["password"], password: { user: { ...user, password } } });
export const byToken = ({ value }) => ({ methods: ["token"], token: { id: value } });
export const byCredential = ({ id, secret }) => ({
  methods: ["application_credential"],
  application_credential: { id, secret },
});

/** An unscoped token from single sign-on. The claims are HTTP_X_NAME and HTTP_X_GROUPS. */
export function singleSignOn(keystone, provider, name, groups = ["none"]) {
  const path = `/OS-FEDERATION/identity_providers/${provider}/protocols/mapped/auth`;
  return post(keystone, path, undefined, { "x-name": name, "x-groups": groups.join(";") });
}

/** The same with any claims. Keystone answers some mappings with a 500, which lets nobody in either. */
export function signInWith(keystone, provider, headers) {
  const path = `/OS-FEDERATION/identity_providers/${provider}/protocols/mapped/auth`;
  return post(keystone, path, undefined, headers).catch((error) => {
    if (!error.message.startsWith("Keystone answered 500")) throw error;
  });
}

/** The projects that a token can be scoped to. */
export async function projectsOf({ authUrl }, { value }) {
  const response = await fetch(`${authUrl}/auth/projects`, { headers: { "x-auth-token": value } });
  return ((await response.json()).projects ?? []).map(({ id }) => ({ id }));
}

export const roleNamesIn = (token) => [...new Set((token?.roles ?? []).map(({ name }) => name))].sort();

/** By Keystone's default policy. */
export const administers = (token) =>
  roleNamesIn(token).includes("admin") || (Boolean(token?.domain) && roleNamesIn(token).includes("manager"));

async function create({ authUrl }, token, path, key, fields) {
  const headers = { "content-type": "application/json", "x-auth-token": token.value };
  const response = await fetch(authUrl + path, { method: "POST", headers, body: JSON.stringify({ [key]: fields }) });
  if (!response.ok) throw new Error(`POST ${path}: ${await response.text()}`);
  return (await response.json())[key];
}

export const createCredential = (keystone, token, fields) =>
  create(keystone, token, `/users/${token.user.id}/application_credentials`, "application_credential", fields);

export const createTrust = (keystone, token, trustee, roles, fields = {}) =>
  create(keystone, token, "/OS-TRUST/trusts", "trust", {
    trustor_user_id: token.user.id,
    trustee_user_id: trustee,
    project_id: token.project.id,
    roles: roles.map((name) => ({ name })),
    impersonation: false,
    ...fields,
  });
