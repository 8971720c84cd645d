// A real Keystone on which the cheap bulk reads and the tokens disagree in every known way at once.
import * as audit from "../../provider/iam/audit";
import * as client from "../../provider/iam/users";
import { DEFAULT_RELEASE, startKeystone } from "../../scripts/tools/keystone";
import { CORP, ldapId, loadAccount, runSql } from "../../scripts/tools/keystone-account";
import { auditUsers, getUser, getUsers } from "../../sdk";
import { failureOf, recordingContext } from "../support/helpers";
import { adminOf, describeWithLdap, openrcOf } from "../support/keystone";
import { remindersIn } from "../support/reminders";
import { Stack } from "../support/stack";
import {
  administers,
  byPassword,
  byToken,
  createCredential,
  createTrust,
  singleSignOn,
  tokenFor,
} from "../support/tokens";

const WEB = { project: { id: "web" } };
const mfa = (id, rules) => ({ id, domain: "default", options: { multi_factor_auth_rules: rules } });
const adminGrant = (holder) => ({ ...holder, role: "admin", project: "web" });

const ACCOUNT = {
  domains: Array.from({ length: 58 }, (_, index) => `customer-${index}`),
  projects: [{ id: "web", domain: "default" }],
  users: [
    { id: "due", domain: "default", expiresInDays: 5.5 },
    { id: "customer", domain: "customer-7", expiresInDays: 10.5 },
    { id: "exempt", domain: "default", expiresInDays: 3.5, options: { ignore_password_expiry: true } },
    { id: "left-behind", domain: CORP, expiresInDays: 200 },
    mfa("two-factors", [["password", "totp"], ["application_credential"]]),
    mfa("totp-alone", [["totp"]]),
    mfa("either-way", [["password", "totp"], ["mapped"]]),
  ],
  groups: [{ id: "sso-admins", domain: "default", members: [] }],
  ldap: {
    people: ["al", "bea", "cy", "di", "ed", "flo"],
    groups: { nested: ["al", "group:staff"], emptied: ["bea"], sound: ["cy", "former:flo"], staff: ["ed", "flo"] },
  },
  grants: [
    ...["nested", "emptied", "sound", "dissolved"].map((name) => adminGrant({ group: ldapId("group", name) })),
    ...[{ user: ldapId("user", "di") }, { user: "left-behind" }, { group: "sso-admins" }].map(adminGrant),
    { user: "due", role: "deleted" },
    { user: "due", role: "reader" },
  ],
  providers: [
    {
      id: "sso",
      domain: "default",
      rules: [
        { remote: [{ type: "HTTP_X_NAME" }], local: [{ user: { name: "{0}" } }] },
        { remote: [{ type: "HTTP_X_GROUPS", any_one_of: ["ops"] }], local: [{ group: { id: "sso-admins" } }] },
      ],
    },
  ],
  faults: { emptyGroups: ["emptied"], unlistedPeople: ["di"] },
};
const ADMINISTRATORS = ["admin", "al", "bea", "cy", "di", "left-behind"];

describeWithLdap("a Keystone with the damage of years", () => {
  let keystone, project, system;
  const purge = () => runSql(keystone, "DELETE FROM id_mapping WHERE entity_type = 'group'");
  const ldapLogin = (name) => byPassword({ name, domain: { id: CORP } }, `${name}-password`);

  beforeAll(async () => {
    keystone = await startKeystone("loadable");
    project = keystone.admin;
    system = { ...project, projectName: undefined, systemScope: true };
  });
  afterAll(() => keystone?.stop());

  describe("all at once", () => {
    beforeAll(async () => {
      await loadAccount(keystone, ACCOUNT);
      const token = await singleSignOn(keystone, "sso", "visitor", ["ops"]);
      expect(administers(await tokenFor(keystone, byToken(token), WEB))).toBe(true);
    });

    test("the bulk reads do fail, and the tokens do not", async () => {
      const { api } = await adminOf(keystone);
      await expect(api("GET", `/groups/${ldapId("group", "nested")}/users`)).rejects.toThrow("404");
      await expect(api("GET", "/role_assignments?include_names")).rejects.toThrow("404");
      expect((await api("GET", `/groups/${ldapId("group", "sound")}/users`)).json.users).toHaveLength(2);
      const held = await Promise.all(ACCOUNT.ldap.people.map((name) => tokenFor(keystone, ldapLogin(name), WEB)));
      expect(ACCOUNT.ldap.people.filter((_, index) => administers(held[index]))).toEqual(["al", "bea", "cy", "di"]);
    });

    test("after a purge every administrator is found, and a provider's user is neither yes nor no", async () => {
      await purge();
      const { users } = await getUsers({ isAdmin: true, include: ["roles"], connection: project });
      expect(users.map(({ name, isAdmin }) => [name, isAdmin])).toEqual([
        ...ADMINISTRATORS.map((name) => [name, true]),
        ["visitor", undefined],
      ]);
      expect(users[1].adminReasons).toEqual(['Holds "admin" on the project "web" through the group "nested".']);
      expect(users.at(-1).adminReasons).toEqual([expect.stringContaining('identity provider "sso"')]);

      const others = await getUsers({ isAdmin: false, include: ["roles"], domainName: "Default", connection: system });
      expect(others.names).toEqual(["due", "either-way", "exempt", "totp-alone", "two-factors"]);
      expect(others.users[0].roles).toEqual([{ name: "reader", scope: "system" }]);
    });

    test.each([
      ["nested", ["al"]],
      ["emptied", ["bea"]],
    ])("the group %s has its members", async (groupName, names) => {
      expect((await getUsers({ groupName, domainName: "corp", connection: project })).names).toEqual(names);
    });

    test("after a purge, an id leads to the user and not to the copy that a sign-in left", async () => {
      await tokenFor(keystone, ldapLogin("ed"));
      await runSql(keystone, "DELETE FROM id_mapping WHERE local_id = 'ed'");
      const user = await getUser({
        userId: ldapId("user", "ed"),
        domainId: CORP,
        include: ["groups"],
        connection: project,
      });
      expect(user).toMatchObject({ name: "ed", groups: ["staff"] });
    });

    test("among 60 domains, an old local user does not hide the LDAP users of its domain", async () => {
      await tokenFor(keystone, ldapLogin("di"));
      for (const filter of [{}, { domainId: CORP }]) {
        const { users } = await getUsers({ ...filter, connection: system });
        expect(users.filter(({ domainId }) => domainId === CORP).map(({ name }) => name)).toEqual([
          "al",
          "bea",
          "cy",
          // The copy that di's sign-in left shows the system's token that the directory has di.
          "di",
          "ed",
          "flo",
          "left-behind",
        ]);
      }
    });

    test("MFA is what the rules demand, and unknown where another system decides", async () => {
      const args = { nameRegex: "^(al|due|either|left|t|visitor)", rules: { mfaMissing: true }, connection: system };
      const { users, findings, scope } = await auditUsers(args);
      expect(Object.fromEntries(users.map(({ name, loginProtection }) => [name, loginProtection]))).toEqual({
        al: undefined,
        due: null,
        "either-way": undefined,
        "left-behind": null,
        "totp-alone": null,
        "two-factors": "vmfa",
        visitor: undefined,
      });
      expect(findings.filter(({ message }) => /unknown/.test(message)).map(({ userName }) => userName)).toEqual([
        "al",
        "either-way",
        "visitor",
      ]);
      expect(scope.blindSpots).toEqual([
        expect.stringMatching(/MFA of users from LDAP \("corp"\)/),
        expect.stringMatching(/MFA of users who sign in through an identity provider/),
      ]);
    });

    test("an audit names only the blind spots that apply", async () => {
      const spots = async (args) => (await audit.auditUsers(args, recordingContext())).scope.blindSpots;
      expect(
        await spots({ domainId: "customer-7", rules: { passwordExpired: true }, connection: project }),
      ).toBeUndefined();
      expect(await spots({ domainId: CORP, rules: { administrator: true }, connection: project })).toEqual([
        expect.stringContaining("trusts and application credentials"),
        expect.stringContaining("list lacks users whom a grant or a group names"),
        expect.stringMatching(/local or federated users in a domain that LDAP serves \("corp"\)/),
      ]);
    });

    test("the root stack reminds exactly those whose passwords do expire", async () => {
      const stack = await Stack.example(".", openrcOf(keystone));
      await stack.up();
      expect((await remindersIn(stack)).map((line) => line.replace(/ \S+Z/, ""))).toEqual(["customer 14", "due 7"]);
    });

    test("the compliance stack fails on each hidden administrator and each way in, until they are approved", async () => {
      const token = await tokenFor(keystone, ldapLogin("al"), WEB);
      const trust = await createTrust(keystone, token, "customer", ["admin"]);
      const credential = await createCredential(keystone, token, { name: "deploy" });
      await purge();

      const stack = await Stack.example("examples/compliance", openrcOf(keystone));
      await stack.pulumi("config set --path rules.administrator true");
      const output = await stack.failing("up --yes --skip-preview");
      const printed = [...new Set(output.match(/(?<=- )\{"name".*/g))].map((line) => JSON.parse(line));
      expect(printed.map(({ name, rule }) => `${name} ${rule}`)).toEqual([
        ...[...ADMINISTRATORS, "sso"].map((name) => `${name} administrator`),
        ...["sso", trust.id, credential.name].map((name) => `${name} delegatedAdministrator`),
      ]);
      expect(output).toContain('Anyone whose "HTTP_X_GROUPS" is "ops" gets the group "sso-admins".');
      expect(output).toMatch(/trust "\w+" .*Who gets in: The user "customer" of the domain "customer-7"/);
      expect(output).toMatch(/applicationCredential "deploy" .*Who gets in: The user "al" of the domain "corp"/);

      await stack.pulumi("config set exemptions", JSON.stringify(printed.map((one) => ({ ...one, reason: "Known" }))));
      expect(await stack.up()).toContain("Not seen: EC2 keys");
      expect((await stack.outputs()).exempted).toBe(printed.length);
    });
  });

  describe("under list_limit = 3", () => {
    const members = ["m-1", "m-2", "m-3", "m-4", "m-5"];
    beforeAll(() =>
      loadAccount(keystone, {
        domains: ["a", "b", "c", "d"],
        projects: ACCOUNT.projects,
        users: members.map((id) => ({ id, domain: "default", expiresInDays: 5 })),
        groups: ["g-1", "g-2", "g-3", "g-4", "g-5"].map((id) => ({ id, domain: "default", members: members.slice(1) })),
        ldap: { people: ACCOUNT.ldap.people, groups: {} },
        grants: [adminGrant({ group: "g-5" })],
        listLimit: 3,
      }),
    );

    if (DEFAULT_RELEASE !== "30") {
      test("a release that cannot page gives an error", async () => {
        const { code, message } = await failureOf(getUsers({ domainId: "default", connection: system }));
        expect([code, message]).toEqual(["INCOMPLETE_LIST", expect.stringContaining("raise Keystone's list_limit")]);
      });
      return;
    }

    test("a cut list of members and a cut list of groups still give everyone", async () => {
      const args = { domainId: "default", connection: system };
      expect((await getUsers({ ...args, isAdmin: true })).names).toEqual(["admin", ...members.slice(1)]);
      expect((await getUser({ ...args, name: "m-5", include: ["groups"] })).groups).toHaveLength(5);
    });

    test("LDAP's cut list is an error, and each piece of its advice works", async () => {
      const { code, message } = await failureOf(getUsers({ connection: system }));
      expect(code).toBe("INCOMPLETE_LIST");
      expect(message).toMatch(/raise Keystone's list_limit.*"corp".*another domain alone, give its domainId/);
      expect((await getUsers({ domainId: "default", connection: system })).users).toHaveLength(6);
      // No password in LDAP has an expiry that Keystone knows.
      expect((await getUsers({ passwordExpiresWithinDays: 14, connection: project })).names).toEqual(members);
    });
  });

  test("a domain's token sees the groups that a provider gave a local user, among any number of users", async () => {
    const users = Array.from({ length: 105 }, (_, index) => ({ id: `user-${index}`, domain: "default" }));
    const { groups, providers } = ACCOUNT;
    await loadAccount(keystone, {
      users,
      groups,
      providers: [{ ...providers[0], ttl: 60 }],
      grants: [{ user: "user-0", role: "reader", domain: "default" }],
    });
    await runSql(
      keystone,
      "INSERT INTO federated_user (user_id, idp_id, protocol_id, unique_id) VALUES ('user-9', 'sso', 'mapped', 'nine')",
    );
    await singleSignOn(keystone, "sso", "nine", ["ops"]);
    const connection = { authUrl: keystone.authUrl, userId: "user-0", password: project.password, domainId: "default" };
    expect((await getUsers({ groupName: "sso-admins", connection })).names).toEqual(["user-9"]);
  });

  test("a project's grant on a domain's id counts only where it is inherited", async () => {
    const users = ["plain", "heir", "other"].map((id) => ({ id, domain: "default" }));
    const grants = [
      { user: "plain", role: "admin", project: "default" },
      { user: "heir", role: "admin", project: "default", inherited: true },
      adminGrant({ group: "team" }),
      adminGrant({ user: "left-behind" }),
    ];
    const groups = [{ id: "team", domain: "default", members: ["other"] }];
    await loadAccount(keystone, {
      projects: ACCOUNT.projects,
      users: [...users, { id: "left-behind", domain: CORP }],
      groups,
      grants,
    });
    const held = await Promise.all(
      users.map(({ id }) => tokenFor(keystone, byPassword({ id }, project.password), WEB)),
    );
    expect(held.map(administers)).toEqual([false, true, true]);
    const { names } = await client.getUsers({ isAdmin: true, connection: project }, recordingContext());
    expect(names).toEqual(["admin", "heir", "left-behind", "other"]);
  });

  test("with sound groups, nobody but the administrators is asked about", async () => {
    const people = Array.from({ length: 30 }, (_, index) => `person-${index}`);
    await loadAccount(keystone, {
      projects: ACCOUNT.projects,
      ldap: { people, groups: { admins: people.slice(0, 2), staff: people } },
      grants: [
        adminGrant({ group: ldapId("group", "admins") }),
        { group: ldapId("group", "staff"), role: "member", project: "web" },
      ],
    });
    const context = recordingContext();
    expect((await client.getUsers({ isAdmin: true, connection: system }, context)).users).toHaveLength(3);
    expect(context.lines.debug.filter((line) => /\/v3\/users\/\w+/.test(line))).toHaveLength(2);
  });
});

describeWithLdap("a Keystone whose only driver is LDAP", () => {
  let keystone, connection;
  beforeAll(async () => {
    keystone = await startKeystone("ldap_only");
    connection = { ...keystone.admin, userName: "root", password: "root-password" };
  });
  afterAll(() => keystone?.stop());

  test("ids with a slash or of dots have their groups and roles", async () => {
    const token = await tokenFor(keystone, byPassword({ id: "N/A" }, "N/A-password"), {
      project: { name: "admin", domain: { id: "default" } },
    });
    expect(administers(token)).toBe(true);
    for (const who of [{ name: "N/A" }, { userId: "N/A" }]) {
      const user = await getUser({ ...who, include: ["roles", "groups"], connection });
      expect(user).toMatchObject({ id: "N/A", isAdmin: true, groups: ["IT/Ops", "admins"] });
    }
    expect((await getUsers({ isAdmin: true, connection })).names).toEqual(["N/A", "root"]);
    expect((await getUsers({ groupName: "IT/Ops", connection })).names).toEqual(["..", "N/A", "bea"]);
    expect((await getUsers({ groupName: "nested/outer", connection })).names).toEqual(["al"]);
  });

  test("an audit does not look for users in the database", async () => {
    const { scope } = await auditUsers({ rules: { passwordExpired: true }, connection });
    expect(scope.blindSpots).toEqual([expect.stringContaining("password expiry of users from LDAP")]);
  });

  test("no id leads to another call, and nobody's MFA is known", async () => {
    const context = recordingContext();
    const { users } = await client.getUsers({ include: ["groups", "mfa"], connection }, context);
    expect(users).toHaveLength(6);
    expect(users.filter((user) => "loginProtection" in user)).toEqual([]);
    expect(context.lines.debug.filter((line) => /%2F|\/credentials/.test(line))).toEqual([]);
  });
});
