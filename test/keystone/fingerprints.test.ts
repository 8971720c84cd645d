// Approvals on a real Keystone. test/package/approvals.test.ts runs the widenings through the installed command.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { startKeystone } from "../../scripts/tools/keystone";
import { runSql } from "../../scripts/tools/keystone-account";
import { ROOT } from "../../scripts/tools/machine";
import { approvalOf, approve, review } from "../support/approvals";
import { describeWithLdap } from "../support/keystone";
import { ACCOUNT, load, remap, rules } from "../support/keystone-widenings";
import * as tokens from "../support/tokens";

const NAME = { type: "HTTP_X_NAME" };
const GROUPS = { type: "HTTP_X_GROUPS" };
const USER = { user: { name: "{0}" } };
const provider = (id, local, ...remote) => ({ id, domain: "default", rules: [{ local, remote: [NAME, ...remote] }] });
const withProvider = (...args) => ({ providers: [provider("sso", ...args)] });
const link = (api, userId, ...ids) => {
  const protocols = ids.map((unique_id) => ({ protocol_id: "mapped", unique_id }));
  return api("PATCH", `/users/${userId}`, { user: { federated: [{ idp_id: "sso", protocols }] } });
};

const PINNED = {
  amy: "v1:58d3607444c74c210491ac9a2e8aac5f",
  bea: "v1:3ed9146369937b88d2bee7cb10ddfe40",
  ci: "v1:19ed1642e0bd8d12a644b9494d397eeb",
  k2k: "v1:fb48a6c71c99bea85cb1ae99451ed638",
  local: "v1:0d1a39dadf7d8bc489ee8d95bfe91036",
  projects: "v1:2a753d8978c742fc1ca18dc5b833113e",
  sso: "v1:2ffe013b4f7fba08cbe122f889fc54f1",
  trust: "v1:7bb47a726a7c37f527844d7e6acd6be9",
};

const fingerprintsOf = ({ findings }) =>
  Object.fromEntries(
    findings.filter(({ userName }) => userName !== "admin").map((one) => [one.userName, one.fingerprint]),
  );

describeWithLdap("fingerprints on Keystone", () => {
  let keystone, server;
  const signIn = (id) =>
    tokens.tokenFor(keystone, tokens.byPassword({ id }, keystone.admin.password), { project: { id: "web" } });

  beforeAll(async () => {
    keystone = await startKeystone("loadable");
    server = { connection: keystone.admin };
  });
  afterAll(() => keystone?.stop());

  // Users have stored these. They must survive any change in how mappings and implied roles are reasoned about.
  test("have these values, with a project's scope and with the system's", async () => {
    const whitelist = ['JSON:{"name":"ops","domain":{"name":"Default"}}'];
    await load(keystone, {
      roles: [
        ...ACCOUNT.roles,
        { name: "Manager", domain: "branch", implies: ["deploy"] },
        { name: "lead", domain: "branch", implies: ["Manager"] },
      ],
      grants: [
        ...ACCOUNT.grants,
        { user: "amy", role: "lead", domain: "branch" },
        { user: "bea", role: "Admin", project: "web", inherited: true },
        { user: "bea", role: "Admin", domain: "branch", inherited: true },
      ],
      providers: [
        ...ACCOUNT.providers,
        provider("k2k", [USER, { groups: "{1}", group: { id: "ops" } }], { ...GROUPS, whitelist }),
        provider("local", [{ user: { id: "amy", type: "local", domain: { name: "branch" } }, group: { id: "ops" } }]),
        provider("projects", [
          USER,
          { projects: [{ name: "{0}", roles: [{ name: "deploy" }] }], group: { id: "ops" } },
        ]),
      ],
    });
    const trust = await tokens.createTrust(keystone, await signIn("amy"), "dev", ["Admin"], { impersonation: true });
    const credential = await tokens.createCredential(keystone, await signIn("amy"), { name: "ci" });
    await runSql(keystone, "UPDATE trust SET id = 'trust' WHERE id = ?", trust.id);
    await runSql(keystone, "UPDATE trust_role SET trust_id = 'trust'");
    await runSql(keystone, "UPDATE application_credential SET id = 'ci' WHERE id = ?", credential.id);
    const onSystem = { connection: { ...keystone.admin, projectName: undefined, systemScope: true } };
    for (const scoped of [server, onSystem]) expect(fingerprintsOf(await review(scoped))).toEqual(PINNED);
  });

  test("the approvals that 1.2.0 gave for a provider still hold", async () => {
    const { account, exemptions } = JSON.parse(
      readFileSync(join(ROOT, "test/fixtures/review-1.2.0/keystone.json"), "utf8"),
    );
    await load(keystone, account);
    const { findings, exempted } = await review(server, { exemptions });
    expect(findings.map(({ userName }) => userName)).toEqual(["admin"]);
    expect(exempted).toMatchObject(exemptions.map(({ userId, through }) => ({ userId, through })));
  });

  test("renames, a new password and a reordered set end no approval, and are no gain", async () => {
    const staff = (...any_one_of) => rules({ staff: { any_one_of } });
    const api = await load(keystone, { providers: [{ ...ACCOUNT.providers[0], rules: staff("a", "b") }] });
    await tokens.createTrust(keystone, await signIn("amy"), "dev", ["Admin"]);
    const again = await approve(server);
    await api("PATCH", "/users/amy", { user: { name: "amelia", password: "another-password-1" } });
    await api("PATCH", "/users/dev", { user: { name: "developer" } });
    await api("PATCH", "/projects/web", { project: { name: "site" } });
    await api("PATCH", "/groups/developers", { group: { name: "engineers" } });
    await api("PATCH", "/domains/branch", { domain: { name: "office" } });
    await remap(api, staff("b", "a"));
    expect(await again()).toMatchObject({ unapproved: [], gains: [], warnings: [] });
  });

  test("one approval of a provider serves both rules, and outlasts what its sign-ins leave behind", async () => {
    const local = [USER, { group: { id: "ops" }, projects: [{ name: "{0}", roles: [{ name: "Admin" }] }] }];
    await load(keystone, { providers: [{ ...provider("sso", local), ttl: 60 }] });
    const exemptions = (await review(server)).findings.map(approvalOf);
    expect(await tokens.singleSignOn(keystone, "sso", "visitor")).toBeDefined();
    const { findings, exempted } = await review(server, { exemptions });
    expect(findings.map(({ userName }) => userName)).toEqual(["visitor"]);
    expect(exempted.filter(({ kind }) => kind)).toHaveLength(2);
    expect((await review(server, { exemptions, rules: { administrator: true } })).findings).toEqual(findings);
  });

  test("a new external id of an ordinary user is a gain that ends no approval", async () => {
    const api = await load(keystone);
    await link(api, "dev", "dev-at-sso");
    const again = await approve(server);
    await link(api, "dev", "bob");
    expect(await again()).toMatchObject({
      unapproved: [],
      gains: [expect.stringMatching(/^sso: .*external id.*"dev"/)],
    });
  });

  test("MFA rules that let a provider decide are a gain", async () => {
    const api = await load(keystone);
    const require = (...rules) => api("PATCH", "/users/dev", { user: { options: { multi_factor_auth_rules: rules } } });
    await require(["password", "totp"]);
    const again = await approve(server);
    await require(["password", "totp"], ["mapped"]);
    expect((await again()).gains).toEqual([
      "dev: Second factor: was authenticator app, and is no longer known to be required.",
    ]);
  });

  test.each([
    [
      "another administering group takes the name that the mapping gives",
      { grants: [...ACCOUNT.grants, { group: "developers", role: "Admin" }] },
      async (api) => {
        await api("PATCH", "/groups/ops", { group: { name: "former" } });
        await api("PATCH", "/groups/developers", { group: { name: "ops" } });
        // Keystone lists grants under the old names until its cache expires, or a grant is written.
        await api("PUT", "/projects/web/users/dev/roles/keys");
      },
      ["sso"],
    ],
    [
      "a user whom a rule can name comes to administer",
      withProvider([{ user: { name: "{0}", type: "local", domain: { id: "default" } } }]),
      async (api) => {
        await api("PUT", "/system/users/dev/roles/Admin");
        // Release 25 lists a new grant on the system only when its cache expires, or another grant is written.
        await api("PUT", "/projects/web/users/dev/roles/keys");
      },
      ["dev", "sso"],
    ],
    [
      "another person at the provider is linked to an administrator",
      withProvider([USER]),
      (api) => link(api, "amy", "amy-at-sso", "bob"),
      ["sso"],
      (api) => link(api, "amy", "amy-at-sso"),
    ],
    [
      "a provider accepts any issuer",
      {},
      (api) => api("PATCH", "/OS-FEDERATION/identity_providers/sso", { identity_provider: { remote_ids: [] } }),
      ["sso"],
    ],
  ])("approvals end, with a gain, when %s", async (_, account, change, names, prepare = undefined) => {
    const api = await load(keystone, account);
    await prepare?.(api);
    const again = await approve(server);
    await change(api);
    const { unapproved, gains } = await again();
    expect(unapproved).toEqual(names);
    for (const name of names) expect(gains).toContainEqual(expect.stringContaining(`${name}: `));
  });
});
