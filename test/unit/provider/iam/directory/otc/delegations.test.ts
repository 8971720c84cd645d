// The cloud's agencies, identity providers, policy and blind spots, as its directory reads them.
import { Client } from "../../../../../../provider/iam/client";
import { openDirectory } from "../../../../../../provider/iam/directory";
import { adminReasons, sortedRoles } from "../../../../../../provider/iam/users/roles";
import { failureOf, recordingContext } from "../../../../../support/helpers";
import { fakeIam } from "../../../../../support/resources";

const open = ({ connection }) => openDirectory(new Client(connection, recordingContext()));
async function read(iam, kind) {
  const records = await (await open(iam)).delegations[kind]();
  return records.map(({ rights, ...rest }) => ({ ...rest, roles: sortedRoles(rights), reasons: adminReasons(rights) }));
}
const replying = (pattern, body, status = 200) => ({
  intercept: ({ path }) => (pattern.test(path) ? { status, body } : undefined),
});

describe("agencies", () => {
  const agenciesOf = async (...agencies) => read(await fakeIam({ users: [], agencies }), "agency");

  test("the demo account has a service's, an outside account's and an expired one", async () => {
    const admin = ['Holds "Tenant Administrator" on all projects.'];
    expect(await read(await fakeIam(), "agency")).toMatchObject([
      { name: "cce_admin_trust", party: "op_svc_cce", isService: true, expiresAt: null, reasons: admin },
      { name: "external-audit", isService: false, expiresAt: expect.stringMatching(/:\d\dZ$/), reasons: [] },
      { name: "migration", expiresAt: expect.any(String), reasons: admin },
      { name: "partner-support", party: "OTC-FAKE-PARTNER", isService: false, expiresAt: null, reasons: admin },
    ]);
  });

  test("grants count in all four scopes, and only for their own agency", async () => {
    const roles = [
      { name: "Keys", actions: ["iam:credentials:*"] },
      { name: "readonly", scope: "allProjects" },
      { name: "readonly", scopeName: "eu-de" },
      { name: "te_admin", scope: "enterpriseProject", scopeName: "ep" },
    ];
    const [a, b] = await agenciesOf({ name: "a", trustedAccount: "x", roles }, { name: "b", trustedAccount: "x" });
    expect(a.roles.map(({ scope }) => scope)).toEqual(["domain", "allProjects", "project", "enterpriseProject"]);
    expect(a.reasons).toEqual([
      'Holds "Keys" on the account. It allows iam:credentials:*.',
      'Holds "Tenant Administrator" on the enterprise project "ep".',
    ]);
    expect([b.roles, b.reasons]).toEqual([[], []]);
  });

  test("only the trusted account's whole name marks a service", async () => {
    const names = ["op_svc_evs", "OTC-op_svc_cce", "op_svc_cce-2", "op_svc_"];
    const found = await agenciesOf(...names.map((trustedAccount) => ({ name: "cce_admin_trust", trustedAccount })));
    expect(found.map(({ isService }) => isService)).toEqual([true, false, false, false]);
  });

  test("the end is expire_time in UTC whatever duration says, and an unreadable one is an error", async () => {
    const withEnd = async (expire_time) => {
      const agencies = [{ id: "1", name: "a", trust_domain_id: "d", duration: "FOREVER", expire_time }];
      return read(await fakeIam(replying(/agencies$/, { agencies })), "agency");
    };
    expect(await withEnd("2030-01-02T03:04:05.000000")).toMatchObject([
      { party: "d", expiresAt: "2030-01-02T03:04:05Z" },
    ]);
    expect((await failureOf(withEnd("soon"))).code).toBe("INVALID_RESPONSE");
  });
});

describe("identity providers", () => {
  const users = [
    { name: "boss", groups: ["admin"] },
    { name: "keeper", groups: ["security"] },
    { name: "reader", groups: ["readers"] },
  ];
  const groupRoles = { security: [{ name: "secu_admin" }], readers: [{ name: "readonly" }] };
  const giving = (...local) => [{ local, remote: [{ type: "name" }] }];
  const providerOf = async (provider, options = {}) => {
    const iam = await fakeIam({ users, groupRoles, identityProviders: [{ id: "idp", ...provider }], ...options });
    return (await read(iam, "identityProvider"))[0];
  };
  const UNREADABLE = ["A mapping rule cannot be read, so it may give anything."];

  test("the demo account has one that passes its groups through, and a disabled one", async () => {
    const [current, old] = await read(await fakeIam(), "identityProvider");
    expect(current).toMatchObject({ name: "company-sso", party: "https://sso.example.com", inactive: undefined });
    expect(current.reasons).toContain('The provider chooses who gets the group "admin".');
    expect(old).toMatchObject({ party: "https://old-sso.example.com", inactive: "disabled", expiresAt: null });
    expect(old.reasons).toContain('Everyone at the provider gets the group "admin".');
  });

  test("a group counts by what it grants, and the built-in one by itself, even if it is not listed", async () => {
    const reasonsFor = async (name, options?) =>
      (await providerOf({ rules: giving({ group: { name } }) }, options)).reasons;
    expect(await reasonsFor("readers")).toEqual([]);
    expect(await reasonsFor("security")).toContain('Everyone at the provider gets the group "security".');
    for (const options of [{}, { users: [] }])
      expect(await reasonsFor("admin", options)).toEqual(['Everyone at the provider gets the group "admin".']);
  });

  test("a group that a grant names and the list lacks may be the one that a rule names", async () => {
    const rules = giving({ group: { name: "security" } });
    expect((await providerOf({ rules }, replying(/^\/v3\/groups$/, { groups: [] }))).reasons).not.toEqual([]);
  });

  test("a provider without a protocol gives nothing, whatever a mapping says", async () => {
    const found = await providerOf({ protocol: null, rules: giving({ group: { name: "admin" } }) });
    expect(found).toMatchObject({ party: "idp", roles: [], reasons: [] });
  });

  test("a provider whose issuer is not set up still counts", async () => {
    const found = await providerOf({ rules: giving({ groups: "{0}" }) }, replying(/config$/, {}, 404));
    expect(found).toMatchObject({ party: "idp", reasons: expect.arrayContaining([expect.stringMatching(/"admin"/)]) });
  });

  test.each([
    ["a rule in an unknown syntax", { rules: [{ local: "?" }] }, {}, UNREADABLE],
    ["a rule in Keystone's syntax", { rules: giving({ user: { name: "{0}", type: "local" } }) }, {}, UNREADABLE],
    ["a mapping that the list lacks", {}, replying(/mappings$/, { mappings: [] }), UNREADABLE],
    ["a mapping without rules", {}, replying(/mappings$/, { mappings: [{ id: "mapping_idp" }] }), UNREADABLE],
    ["a new type", { ssoType: "new" }, {}, ['Its type "new" is not known, so it may give anything.']],
  ])("%s counts as yes", async (_, provider, options, reasons) => {
    expect((await providerOf(provider, options)).reasons).toEqual(reasons);
  });

  test("iam_user_sso ignores the rules, and holds what the enabled users with an external id hold", async () => {
    const provider = { ssoType: "iam_user_sso", protocol: "saml", rules: giving({ group: { name: "admin" } }) };
    const linking = (names, rest = {}) => ({
      users: users.map((user) => (names.includes(user.name) ? { ...user, externalId: "x", ...rest } : user)),
    });
    expect(await providerOf(provider, linking(["reader"]))).toMatchObject({
      roles: [{ name: "readonly" }],
      reasons: [],
    });
    expect((await providerOf(provider, linking(["boss"], { enabled: false }))).reasons).toEqual([]);
    expect((await providerOf(provider, linking(["boss", "reader"]))).reasons).toEqual([
      'The provider can sign in as the administrator "boss".',
    ]);
    expect((await providerOf(provider, replying(/OS-USER/, { user: {} }))).reasons).toContain(
      'The server does not say whether the provider can sign in as the administrator "boss".',
    );
  });

  test("one that is deleted meanwhile is passed over", async () => {
    const iam = await fakeIam();
    iam.intercept = ({ path }) => void (path.endsWith("/protocols") && iam.identityProviders.splice(1));
    expect((await read(iam, "identityProvider")).map(({ id }) => id)).toEqual(["company-sso"]);
  });
});

describe("the account's policy", () => {
  const ALL = ["password", "login", "operationProtection"];

  test("comes whole, without the phone number and address", async () => {
    const iam = await fakeIam();
    expect(await (await open(iam)).policy(ALL)).toStrictEqual(iam.policy);
  });

  test("is read from the cloud's own fields, and only the parts that are wanted", async () => {
    const password_policy = { minimum_password_length: 8, password_validity_period: 0, minimum_password_age: 20 };
    const iam = await fakeIam(replying(/password-policy$/, { password_policy }));
    expect(await (await open(iam)).policy(["password"])).toStrictEqual({
      password: { minimumLength: 8, validityDays: 0, minimumAgeMinutes: 20 },
    });
    expect(iam.requests.filter(({ path }) => path.includes("POLICY"))).toHaveLength(1);
  });

  test("lacks what the server leaves out or garbles", async () => {
    const iam = await fakeIam({ policy: { password: { minimumLength: null, history: "many" }, login: {} } });
    expect(await (await open(iam)).policy(ALL)).toStrictEqual({});
  });
});

describe("what cannot be read is never none", () => {
  const readAll = async (options) => {
    const { delegations, policy } = await open(await fakeIam(options));
    await delegations.agency();
    await delegations.identityProvider();
    await policy(["password", "login", "operationProtection"]);
  };
  const LISTS = [
    [/agencies$/, "iam:agencies:listAgencies"],
    [/role-assignments$/, "iam:permissions:listRoleAssignments"],
    [/identity_providers$/, "iam:identityProviders:listIdentityProviders"],
    [/protocols$/, "iam:identityProviders:listProtocols"],
    [/mappings$/, "iam:identityProviders:listMappings"],
    [/password-policy$/, "iam:securitypolicies:getPasswordPolicy"],
    [/login-policy$/, "iam:securitypolicies:getLoginPolicy"],
    [/protect-policy$/, "iam:securitypolicies:getProtectPolicy"],
  ];

  test.each([
    ...LISTS,
    [/config$/, "iam:identityProviders:getOpenIDConnectConfig"],
    [/metadata$/, "iam:identityProviders:getIDPMetadata"],
  ])("a 403 at %s names %s", async (pattern, permission) => {
    expect(await failureOf(readAll(replying(pattern, {}, 403)))).toMatchObject({
      code: "FORBIDDEN",
      permission,
      message: expect.stringContaining(permission),
    });
  });

  test.each(LISTS)("a 404 or an empty object at %s is an error", async (pattern) => {
    expect((await failureOf(readAll(replying(pattern, {}, 404)))).code).toBe("UNSUPPORTED");
    expect((await failureOf(readAll(replying(pattern, {})))).code).toBe("INVALID_RESPONSE");
  });
});

describe("blind spots", () => {
  async function spotsOf(options, topics, users = []) {
    const iam = await fakeIam(options);
    const { delegations, list } = await open(iam);
    const { blindSpots } = await list({ expiry: [], reliesOn: [], matches: () => true });
    if (topics.includes("delegations")) await Promise.all([delegations.agency(), delegations.identityProvider()]);
    const before = iam.requests.length;
    const spots = await blindSpots(users, topics);
    expect(iam.requests).toHaveLength(before);
    return spots;
  }

  test("point to the providers until they are read, and then only to what lies behind those that work", async () => {
    expect(await spotsOf({}, ["roles"])).toEqual([expect.stringContaining("delegatedAdministrator")]);
    expect(await spotsOf({}, ["delegations"])).toEqual([
      expect.stringMatching(/^People who sign in through the identity provider "company-sso" are in no list/),
      expect.stringMatching(/^An agency trusts a whole account/),
    ]);
    expect(await spotsOf({ users: [] }, ["delegations"])).toEqual([]);
  });

  test("name the sign-ins that may skip login protection", async () => {
    const options = { users: [], identityProviders: [{ id: "idp", ssoType: "iam_user_sso" }] };
    expect(await spotsOf(options, ["delegations"])).toEqual([]);
    expect(await spotsOf(options, ["delegations", "mfa"], [{ loginProtection: "vmfa" }])).toEqual([
      expect.stringMatching(/"idp" skip login protection/),
      expect.stringMatching(/sign-ins to the API/),
    ]);
  });
});
