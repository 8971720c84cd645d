// Trusts, application credentials and providers on a real Keystone. difference.test.ts holds many more against tokens.
import { DEFAULT_RELEASE, startKeystone } from "../../scripts/tools/keystone";
import { loadAccount, runSql } from "../../scripts/tools/keystone-account";
import { auditUsers, getAccountPolicy, getDelegations } from "../../sdk";
import { failureOf } from "../support/helpers";
import { describeWithLdap } from "../support/keystone";
import * as tokens from "../support/tokens";

const WEB = { project: { id: "web" } };
const NAME = { type: "HTTP_X_NAME" };
const USER = { user: { name: "{0}" } };
const ACCOUNT = {
  domains: ["branch"],
  projects: [{ id: "web", domain: "default" }],
  users: ["owner", "helper", "third"].map((id) => ({ id, domain: "default" })),
  groups: ["admins", "staff"].map((id) => ({ id, domain: "default", members: [] })),
  grants: [
    { user: "owner", role: "admin", project: "web" },
    { user: "owner", role: "reader" },
    { user: "helper", role: "reader", domain: "default" },
    { group: "admins", role: "admin", project: "web" },
    { group: "staff", role: "member", project: "web" },
  ],
};

describeWithLdap("delegations on Keystone", () => {
  let keystone, connection, owner;
  const login = (id) => tokens.byPassword({ id }, keystone.admin.password);
  const all = async (kind) => (await getDelegations({ kinds: [kind], includeInactive: true, connection })).delegations;
  const underTrust = (trustee, { id }) => tokens.tokenFor(keystone, login(trustee), { "OS-TRUST:trust": { id } });

  beforeAll(async () => {
    keystone = await startKeystone("loadable");
    connection = keystone.admin;
  });
  afterAll(() => keystone?.stop());
  beforeEach(async () => {
    await loadAccount(keystone, ACCOUNT);
    owner = await tokens.tokenFor(keystone, login("owner"), WEB);
  });

  test("each says who gets in, until when, and why it administers", async () => {
    const trust = await tokens.createTrust(keystone, owner, "helper", ["admin"], {
      expires_at: "2099-01-01T00:00:00Z",
    });
    const credential = await tokens.createCredential(keystone, owner, { name: "ci", roles: [{ name: "reader" }] });
    const roles = (...names) => names.map((name) => ({ name, scope: "project", scopeName: "web" }));
    const owned = { ownerId: "owner", ownerName: "owner" };
    expect((await getDelegations({ connection })).delegations).toEqual([
      {
        kind: "trust",
        id: trust.id,
        name: trust.id,
        party: expect.stringContaining('"helper" of the domain "Default"'),
        expiresAt: "2099-01-01T00:00:00Z",
        ...owned,
        impersonation: false,
        roles: roles("admin", "manager", "member", "reader"),
        isAdmin: true,
        adminReasons: ['Holds "admin" on the project "web".'],
      },
      {
        kind: "applicationCredential",
        id: credential.id,
        name: "ci",
        party: expect.stringContaining('"owner" of the domain "Default"'),
        expiresAt: null,
        ...owned,
        unrestricted: false,
        roles: roles("reader"),
        isAdmin: false,
      },
    ]);
  });

  test.each([
    ["UPDATE user SET enabled = 0 WHERE id = 'owner'", "ownerDisabled", "ownerDisabled"],
    ["UPDATE user SET enabled = 0 WHERE id = 'helper'", "disabled", undefined],
    ["UPDATE project SET enabled = 0 WHERE id = 'web'", "disabled", "disabled"],
    ["DELETE FROM assignment WHERE actor_id = 'owner'", "roleLost", "roleLost"],
    ["UPDATE trust SET remaining_uses = 0", "usedUp", undefined],
    ["UPDATE trust SET expires_at_int = 1000000", "expired", undefined],
    [`INSERT INTO user_option VALUES ('owner', 'MFAR', '[["password", "totp"]]')`, undefined, "mfaRequired"],
  ])("after %s, the trust is %s and the credential %s", async (statement, ...inactive) => {
    const trust = await tokens.createTrust(keystone, owner, "helper", ["admin"]);
    const credential = await tokens.createCredential(keystone, owner, { name: "ci" });
    await runSql(keystone, statement);
    const { delegations } = await getDelegations({ includeInactive: true, connection });
    expect(delegations.map((one) => one.inactive)).toEqual(inactive);
    const used = [await underTrust("helper", trust), await tokens.tokenFor(keystone, tokens.byCredential(credential))];
    expect(used.map(Boolean)).toEqual(inactive.map((cause) => !cause));
  });

  test("a credential without a project has its roles on the owner's default project", async () => {
    const credential = await tokens.createCredential(keystone, owner, { name: "ci" });
    await runSql(keystone, "UPDATE application_credential SET project_id = NULL, system = 'all'");
    for (const [project, isAdmin] of [
      [null, false],
      ["web", true],
    ]) {
      await runSql(keystone, "UPDATE user SET default_project_id = ? WHERE id = 'owner'", project);
      expect(tokens.administers(await tokens.tokenFor(keystone, tokens.byCredential(credential)))).toBe(isAdmin);
      expect((await getDelegations({ connection })).delegations).toMatchObject([{ isAdmin }]);
    }
  });

  test("a trust that was passed on works only while the one above it does", async () => {
    const fields = { impersonation: true, allow_redelegation: true };
    const first = await tokens.createTrust(keystone, owner, "helper", ["admin"], fields);
    const second = await tokens.createTrust(keystone, await underTrust("helper", first), "third", ["admin"], fields);
    const state = async () => [
      (await all("trust")).find(({ id }) => id === second.id),
      await underTrust("third", second),
    ];
    expect(await state()).toEqual([expect.not.objectContaining({ inactive: expect.anything() }), expect.anything()]);
    await runSql(keystone, "UPDATE user SET enabled = 0 WHERE id = 'helper'");
    expect(await state()).toEqual([expect.objectContaining({ inactive: "ownerDisabled", isAdmin: true }), undefined]);
    await runSql(keystone, "UPDATE trust SET expires_at_int = 1000000 WHERE id = ?", first.id);
    expect(await state()).toEqual([expect.objectContaining({ inactive: "expired" }), undefined]);
  });

  const passing = (filter, domain = "default") => ({
    remote: [NAME, { type: "HTTP_X_GROUPS", ...filter }],
    local: [USER, { groups: "{1}", domain: { id: domain } }],
  });
  const CHOOSES = 'The provider chooses who gets the group "admins".';
  test.each([
    [
      "everyone",
      { remote: [NAME], local: [USER, { group: { id: "admins" } }] },
      "x",
      "x",
      'Everyone at the provider gets the group "admins".',
    ],
    ["a whitelist", passing({ whitelist: ["staff"] }), "x", "['admins']", undefined],
    ["a blacklist, which a list gets past", passing({ blacklist: ["admins"] }), "x", "['admins']", CHOOSES],
    [
      "another domain, which a claim overrules",
      passing({}, "branch"),
      "x",
      'JSON:{"name":"admins","domain":{"id":"default"}}',
      CHOOSES,
    ],
    [
      "a role on a project",
      {
        remote: [NAME, { type: "HTTP_X_GROUPS" }],
        local: [USER, { projects: [{ name: "web", roles: [{ name: "{1}" }] }] }],
      },
      "x",
      "admin",
      'The provider chooses who gets the project role "admin".',
    ],
    [
      "an existing user",
      { remote: [NAME], local: [{ user: { name: "{0}", type: "local", domain: { id: "default" } } }] },
      "owner",
      "x",
      'The provider chooses who gets to act as the administrator "owner".',
    ],
  ])("a mapping with %s", async (_, rule, name, claim, reason) => {
    await loadAccount(keystone, { ...ACCOUNT, providers: [{ id: "sso", domain: "default", rules: [rule] }] });
    const [provider] = await all("identityProvider");
    expect(provider.adminReasons).toEqual(reason && expect.arrayContaining([reason]));
    const token = await tokens.singleSignOn(keystone, "sso", name, [claim]);
    expect(tokens.administers(await tokens.tokenFor(keystone, tokens.byToken(token), WEB))).toBe(provider.isAdmin);
  });

  test("a provider administers once one of its users has been made an administrator", async () => {
    const providers = [{ id: "sso", domain: "default", rules: [{ remote: [NAME], local: [USER] }] }];
    await loadAccount(keystone, { ...ACCOUNT, providers });
    const { user } = await tokens.singleSignOn(keystone, "sso", "carol");
    expect(await all("identityProvider")).toMatchObject([{ isAdmin: false }]);
    await runSql(keystone, "INSERT INTO user_group_membership (user_id, group_id) VALUES (?, 'admins')", user.id);
    const token = await tokens.singleSignOn(keystone, "sso", "carol");
    expect(tokens.administers(await tokens.tokenFor(keystone, tokens.byToken(token), WEB))).toBe(true);
    expect((await all("identityProvider"))[0].adminReasons).toContain(
      'The provider can sign in as the administrator "carol".',
    );
  });

  test("a mapping that Keystone cannot read counts as yes, and a disabled provider as inactive", async () => {
    await loadAccount(keystone, {
      ...ACCOUNT,
      providers: [{ id: "sso", domain: "default", rules: [], enabled: false }],
    });
    await runSql(keystone, "UPDATE mapping SET rules = '[]'");
    expect(await all("identityProvider")).toMatchObject([{ inactive: "disabled", isAdmin: true }]);
  });

  test("a kind that is refused is an error that names the permission, and kinds does without it", async () => {
    const { id, secret } = await tokens.createCredential(keystone, owner, { name: "ci" });
    const asCredential = {
      authUrl: keystone.authUrl,
      applicationCredentialId: id,
      applicationCredentialSecret: secret,
    };
    // Release 25 shows trusts to an application credential.
    if (DEFAULT_RELEASE === "30") {
      expect(await failureOf(getDelegations({ connection: asCredential }))).toMatchObject({
        code: "FORBIDDEN",
        message: expect.stringContaining("name the other kinds"),
        remedy: expect.stringContaining("no trusts to an application credential"),
      });
    }
    const { delegations } = await getDelegations({ kinds: ["applicationCredential"], connection: asCredential });
    expect(delegations).toMatchObject([{ name: "ci", isAdmin: true }]);

    const access_rules = [{ service: "identity", method: "GET", path: "/v3/users" }];
    const narrow = await tokens.createCredential(keystone, owner, { name: "narrow", access_rules });
    const withRules = {
      ...asCredential,
      applicationCredentialId: narrow.id,
      applicationCredentialSecret: narrow.secret,
    };
    for (const [kind, advice] of [
      ["identityProvider", /access rules/],
      ["trust", /with a password/],
    ]) {
      const error = await failureOf(getDelegations({ kinds: [kind], connection: withRules }));
      expect(error).toMatchObject({ code: "FORBIDDEN", message: expect.stringMatching(advice) });
    }

    const inDomain = {
      authUrl: keystone.authUrl,
      userId: "helper",
      password: connection.password,
      domainId: "default",
    };
    for (const kind of ["identityProvider", "trust", "applicationCredential"]) {
      const error = await failureOf(getDelegations({ kinds: [kind], connection: inDomain }));
      expect(error).toMatchObject({ code: "FORBIDDEN", message: expect.stringContaining("systemScope") });
    }
  });

  test("Keystone shows next to nothing of its policy, so a policy rule is an error by name", async () => {
    expect(await getAccountPolicy({ connection })).toEqual({});
    const error = await failureOf(auditUsers({ rules: { policyMinimumLength: 12 }, connection }));
    expect(error).toMatchObject({ code: "UNSUPPORTED", message: expect.stringContaining("policyMinimumLength") });
  });
});
