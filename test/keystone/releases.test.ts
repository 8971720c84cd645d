// What differs from one release or policy to the next, and what is seen only on servers that have been in use.
import { auditUsers } from "../../provider/iam/audit";
import { checkAccount } from "../../provider/iam/check";
import { getDelegations } from "../../provider/iam/delegations";
import { getUsers } from "../../provider/iam/users";
import { RELEASES } from "../../scripts/tools/keystone";
import { CORP, loadAccount } from "../../scripts/tools/keystone-account";
import { failureOf, recordingContext } from "../support/helpers";
import { adminOf, BRANCH, describeReleases } from "../support/keystone";
import * as tokens from "../support/tokens";

const REMINDERS = { enabled: true, passwordExpiresWithinDays: 14 };
const user = (id, rest = {}) => ({ id, domain: "default", ...rest });
const TWO_WEBS = {
  domains: [BRANCH],
  domainNames: { [BRANCH]: "Branch" },
  projects: [
    { id: "web", domain: "default" },
    { id: "other-web", name: "web", domain: BRANCH },
  ],
};
const SSO = {
  id: "sso",
  domain: "default",
  rules: [{ remote: [{ type: "HTTP_X_NAME" }], local: [{ user: { name: "{0}" } }] }],
};

describeReleases("a server in use", Object.keys(RELEASES), (server) => {
  const load = (account) => loadAccount(server.keystone, account);
  const read = (call, args, connection = server.system) => call({ ...args, connection }, recordingContext());
  const tokenOf = (id, scope) =>
    tokens.tokenFor(server.keystone, tokens.byPassword({ id }, server.project.password), scope);
  const checked = async (connection) =>
    (await checkAccount(connection, recordingContext())).sections.flatMap(({ lines }) => lines);
  const asAdminOfBranch = () => ({
    ...server.project,
    userName: "head",
    userDomainName: "Branch",
    projectName: undefined,
  });

  describe("with a trust that gives admin, and a domain that has an admin of its own", () => {
    beforeAll(async () => {
      await load({
        ...TWO_WEBS,
        users: [user("owner"), user("head", { domain: BRANCH })],
        grants: [
          { user: "owner", role: "admin", project: "web" },
          { user: "owner", role: "member", project: "other-web" },
          { user: "head", role: "admin", domain: BRANCH },
        ],
      });
      for (const [id, role] of [
        ["web", "admin"],
        ["other-web", "member"],
      ])
        await tokens.createTrust(server.keystone, await tokenOf("owner", { project: { id } }), "head", [role]);
    });

    test("a trust's scope tells two projects of one name apart", async () => {
      const { delegations } = await read(getDelegations, { kinds: ["trust"] });
      expect(delegations.map(({ roles, isAdmin }) => [roles[0].scopeName, isAdmin]).sort()).toEqual([
        ["Branch/web", false],
        ["Default/web", true],
      ]);
    });

    test("the domain's admin is refused the trusts, whose grants Keystone would hide", async () => {
      const error = await failureOf(read(getDelegations, { kinds: ["trust"], isAdmin: true }, asAdminOfBranch()));
      expect(error).toMatchObject({ code: "FORBIDDEN", message: expect.stringContaining("systemScope") });
    });

    test("check tells the domain's admin what each call does", async () => {
      const lines = await checked(asAdminOfBranch());
      for (const kind of ["identityProvider", "trust", "applicationCredential"]) {
        const works = await read(getDelegations, { kinds: [kind] }, asAdminOfBranch()).then(Boolean, () => false);
        expect([
          kind,
          lines.find(({ subject }) => subject === `delegations: ${kind}`).text.startsWith("Works"),
        ]).toEqual([kind, works]);
      }
    });

    test("an admin with project scope reads application credentials, or is sent to system scope alone", async () => {
      const reading = read(getDelegations, { kinds: ["applicationCredential"] }, server.project);
      if (server.release !== "25-new-policy") return expect((await reading).delegations).toEqual([]);
      const { message } = await failureOf(reading);
      expect(message).toContain("Sign in with systemScope");
      expect(message).not.toContain("as an admin with project scope");
      expect((await read(getDelegations, { kinds: ["applicationCredential"] })).delegations).toEqual([]);
    });
  });

  test("under list_limit, earlier passwords do not crowd out the one user who is due", async () => {
    const changed = [1, 2, 3, 4, 5].map((index) =>
      user(`changed-${index}`, { expiresInDays: 80, changedDaysAgo: [10] }),
    );
    await load({ users: [...changed, user("due", { expiresInDays: 5, changedDaysAgo: [85] })], listLimit: 4 });
    for (const connection of [server.system, server.project])
      expect((await read(getUsers, REMINDERS, connection)).names).toEqual(["due"]);
  });

  test("a credential whose role was deleted is an error that names its user and the cause", async () => {
    await load({
      ...TWO_WEBS,
      roles: [{ name: "passing" }],
      users: [user("owner")],
      groups: [{ id: "team", domain: "default", members: ["owner"] }],
      grants: [{ group: "team", role: "passing", project: "web" }],
    });
    await tokens.createCredential(server.keystone, await tokenOf("owner", { project: { id: "web" } }), { name: "job" });
    await (await adminOf(server.keystone, { system: { all: true } })).api("DELETE", "/roles/passing");
    const { message } = await failureOf(read(getDelegations, { kinds: ["applicationCredential"] }));
    expect(message).toMatch(/"owner".*a role that was deleted/);
    expect(message).not.toContain("authUrl");
  });

  test("check finds no broken filter in the copies that LDAP's users leave when they sign in", async () => {
    // The list is in order of id, and this person's starts with four zeros.
    const people = ["person-81521"];
    await load({ ldap: { people, groups: {} } });
    for (const name of people)
      await tokens.tokenFor(server.keystone, tokens.byPassword({ name, domain: { id: CORP } }, `${name}-password`));
    expect(
      (await checked(server.system)).filter(({ subject, isProblem }) => isProblem && subject.startsWith("Filter")),
    ).toEqual([]);
  });

  test("just after a provider was deleted, roles are read without its user", async () => {
    await load({ ...TWO_WEBS, providers: [SSO] });
    const { api } = await adminOf(server.keystone, { system: { all: true } });
    const { user: visitor } = await tokens.singleSignOn(server.keystone, "sso", "visitor");
    const [role] = (await api("GET", "/roles?name=admin")).json.roles;
    await api("PUT", `/projects/web/users/${visitor.id}/roles/${role.id}`);
    expect((await read(getUsers, { isAdmin: true })).names).toEqual(["admin", "visitor"]);
    await api("DELETE", "/OS-FEDERATION/identity_providers/sso");
    // On SQLite, Keystone 25 keeps the user, and its grant.
    expect((await read(getUsers, { isAdmin: true })).names).toEqual(
      server.release === "30" ? ["admin"] : ["admin", "visitor"],
    );
  });

  test("a domain's own role is in no token, also when another implies it and it is called manager", async () => {
    await load({
      ...TWO_WEBS,
      roles: [
        { name: "lead", domain: BRANCH, implies: ["own-manager"] },
        { id: "own-manager", name: "manager", domain: BRANCH, implies: ["member"] },
      ],
      users: [user("holder")],
      grants: [{ user: "holder", role: "lead", domain: BRANCH }],
    });
    const held = tokens.roleNamesIn(await tokenOf("holder", { domain: { id: BRANCH } }));
    const [{ roles, isAdmin }] = (await read(getUsers, { name: "holder", include: ["roles"] })).users;
    expect([held, roles.map(({ name }) => name), isAdmin]).toEqual([["member", "reader"], ["member", "reader"], false]);
  });

  describe("with 30 more domains in the database", () => {
    const domains = Array.from({ length: 30 }, (_, index) => `customer-${index}`);
    const users = [
      ...[5, 50, 60].map((days) => user(`in-${days}`, { expiresInDays: days })),
      ...domains.map((domain, index) => user(`owner-${index}`, { domain, expiresInDays: index === 7 ? 3 : 70 })),
    ];
    beforeAll(() => load({ domains, users, ldap: { people: ["al", "bea"], groups: {} }, providers: [SSO] }));

    test.each([
      ["the reminder list under system scope", getUsers, REMINDERS, "system", 2, 10],
      ["the reminder list under project scope", getUsers, REMINDERS, "project", 2, 45],
      ["the default audit under system scope", auditUsers, {}, "system", 36, 55],
    ])("%s takes few requests", async (_, call, args, scope, size, most) => {
      const context = recordingContext();
      expect((await call({ ...args, connection: server[scope] }, context)).users).toHaveLength(size);
      expect(context.lines.debug.length).toBeLessThanOrEqual(most);
    });

    test("an audit of everything reads no list a third time, and a second time only to see who was deleted meanwhile", async () => {
      const context = recordingContext();
      await auditUsers({ includeAll: true, connection: server.system }, context);
      const urls = context.lines.debug.map((line) => line.split(" ")[1].replace(server.keystone.authUrl, ""));
      const repeated = urls.filter((url, index) => urls.indexOf(url) < index);
      expect(repeated.filter((url) => !/^\/users(\?(marker=|domain_id=c{32})|$)/.test(url))).toEqual([]);
      expect(new Set(repeated).size).toBe(repeated.length);
    });
  });
});
