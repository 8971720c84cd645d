// Set-ups of the OpenStack tools, each as `{ env, clouds, secure, profiles }`. Every value is made up.
import fc from "fast-check";

const auth_url = "https://keystone.example/v3";
const login = { username: "u", password: "p" };
const inProject = { ...login, user_domain_name: "Users", project_name: "app", project_domain_name: "Projects" };
const agency = { target_agency_name: "auditor", target_domain_name: "Customer" };

const asVariables = (settings) =>
  Object.fromEntries(Object.entries(settings).map(([key, value]) => [`OS_${key.toUpperCase()}`, String(value)]));
const openrc = (settings) => ({ env: asVariables({ auth_url, ...settings }) });
const entry = (auth, beside = {}, env = {}) => ({
  env: { OS_CLOUD: "c", ...env },
  clouds: { c: { auth: { auth_url, ...auth }, ...beside } },
});
const regions = ["one", "two"].map((name) => ({ name, values: { auth: { auth_url: `https://${name}.example/v3` } } }));

export const CORPUS = {
  "Horizon's openrc": openrc({ ...inProject, project_id: "1", interface: "public", identity_api_version: 3 }),
  "an agency in variables": openrc({
    ...login,
    user_domain_name: "Own",
    domain_name: "Own",
    auth_type: "agency",
    ...agency,
  }),
  "an agency with a project": entry({ ...inProject, ...agency, target_project_name: "eu-de" }, { auth_type: "agency" }),
  "an agency without its type": openrc({ ...inProject, ...agency }),
  "a trust": entry({ ...login, user_domain_id: "default", trust_id: "7" }),
  "otc-auth's entry": entry({ token: "t", project_domain_name: "eu-de_app" }, { auth_type: "token" }),
  "keys for object storage": entry(inProject, { ak: "a", sk: "s" }),
  "a token for one endpoint": {
    env: {},
    clouds: { c: { auth_type: "admin_token", auth: { token: "t", endpoint: auth_url } } },
  },
  "that token in old words": { env: asVariables({ auth_type: "token_endpoint", token: "t", url: auth_url }) },
  "devstack's entry": entry({ ...login, project_name: "demo" }),
  "the otc profile": { env: {}, clouds: { c: { profile: "otc", region_name: "eu-nl", auth: inProject } } },
  "the otc profile in variables": { env: asVariables({ ...inProject, profile: "otc" }) },
  "a profile that only openstacksdk has": { env: {}, clouds: { c: { profile: "switchengines", auth: inProject } } },
  "a URL for each region": entry(inProject, { regions }),
  "a region beside the list of them": entry(inProject, { regions, region_name: "two" }),
  "a placeholder for the region": entry(
    { ...inProject, auth_url: "https://{region_name}.example/v3" },
    { regions: ["r"] },
  ),
  "another placeholder": entry({ ...inProject, auth_url: "https://{site}.example/v3" }, { site: "s" }),
  "a project under auth and beside it": entry(inProject, { project_name: "other" }),
  "variables beside OS_CLOUD": entry(inProject, {}, { OS_PROJECT_NAME: "other" }),
  "the variables by name": openrc({ ...inProject, cloud: "mine", cloud_name: "mine" }),
  "other services' settings": entry(inProject, {
    compute_endpoint_override: "https://nova.example",
    image_api_version: 2,
  }),
};

const maybe = (...choices) => fc.oneof(fc.constant({}), fc.constantFrom(...choices));
const merged = (...parts) => fc.tuple(...parts).map((all) => Object.assign({}, ...all));
const type = (...names) => fc.constantFrom(...names.flatMap((name) => [{ auth_type: name }, { auth_plugin: name }]));

const user = merged(
  fc.constantFrom({ username: "u" }, { user_name: "u" }, { user_id: "1" }, { username: "u", user_id: "1" }),
  fc.constantFrom(
    {},
    { user_domain_name: "Users" },
    { user_domain_id: "2" },
    { user_domain_name: "Users", user_domain_id: "2" },
  ),
);
const password = merged(user, fc.constant({ password: "p" }));
const token = fc.constantFrom({ token: "t" }, { auth_token: "t" });
const scope = fc.oneof(
  maybe({ domain_name: "Scope" }, { domain_id: "3" }, { system_scope: "all" }, { trust_id: "7" }),
  merged(
    fc.constantFrom({ project_name: "app" }, { tenant_name: "app" }, { project_id: "4" }, { tenant_id: "4" }),
    fc.constantFrom({}, { project_domain_name: "Projects" }, { project_domain_id: "5" }, { domain_name: "Both" }),
  ),
);
const defaultDomain = maybe({ default_domain_id: "6" }, { default_domain_name: "Fallback" });
const signIn = fc.oneof(
  merged(password, scope, defaultDomain),
  merged(password, scope, type("password", "v3password")),
  merged(token, scope, defaultDomain, type("token")),
  merged(token, scope, type("v3token")),
  merged(
    password,
    scope,
    fc.constant({ auth_type: "v3multifactor", auth_methods: "v3password,v3totp", passcode: "123456" }),
  ),
  merged(
    fc.oneof(
      fc.constant({ application_credential_id: "8" }),
      merged(user, fc.constant({ application_credential_name: "ci" })),
    ),
    fc.constant({ auth_type: "v3applicationcredential", application_credential_secret: "s" }),
  ),
  merged(
    password,
    scope,
    fc.constant({ auth_type: "agency", target_agency_name: "auditor" }),
    fc.constantFrom({ target_domain_name: "Customer" }, { target_domain_id: "9".repeat(32) }),
    maybe({ target_project_id: "10" }, { roles: "readonly" }),
  ),
);
const settings = merged(
  fc.constantFrom(...[auth_url, "https://keystone.example:5000/identity/v3/"].map((url) => ({ auth_url: url }))),
  maybe({ identity_endpoint_override: "https://users.example/v3" }, { identity_endpoint: "https://users.example" }),
  signIn,
);

/** Spreads settings over an entry, its secure.yaml, its profile and its region. */
function scatter([given, places]) {
  const layers = [{ profile: "p" }, {}, {}, {}].map((layer) => ({ auth: {}, ...layer }));
  Object.entries(given).forEach(([key, value], index) => {
    const { layer, isBeside, hasHyphens } = places[index];
    const isOfAuth = !/^(auth_(type|plugin|methods)|identity_endpoint.*)$/.test(key);
    const spelling = hasHyphens && isOfAuth ? key.replaceAll("_", "-") : key;
    (isBeside || !isOfAuth ? layers[layer] : layers[layer].auth)[spelling] = value;
  });
  const [own, secure, profile, values] = layers;
  return {
    clouds: { c: { ...own, regions: [{ name: "r", values }] } },
    secure: { c: secure },
    profiles: { p: profile },
  };
}

const rarely = fc.constantFrom(false, false, false, true);
const place = fc.record({ layer: fc.constantFrom(0, 0, 0, 1, 2, 3), isBeside: rarely, hasHyphens: rarely });

export const anySetUp = fc.oneof(
  settings.map((given) => ({ env: asVariables(given) })),
  merged(
    fc.tuple(settings, fc.array(place, { minLength: 16, maxLength: 16 })).map(scatter),
    fc.constantFrom({ env: {} }, { env: { OS_CLOUD: "c" } }),
  ),
);
