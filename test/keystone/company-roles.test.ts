// Roles on the real Keystone with OpenLDAP. The truth is what the server puts into tokens.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { startKeystone } from "../../scripts/tools/keystone";
import { auditUsers, getUser, getUsers } from "../../sdk";
import { failureOf } from "../support/helpers";
import { adminOf, BRANCH, describeWithLdap, openrcOf } from "../support/keystone";
import { Stack } from "../support/stack";

const ADMINISTRATORS = ["admin", "branch-manager", "federated", "staff-03"];

describeWithLdap("roles on a company's Keystone", () => {
  let keystone, api, connection, staff;
  beforeAll(async () => {
    keystone = await startKeystone("company");
    ({ api } = await adminOf(keystone));
    connection = keystone.admin;
    staff = { authUrl: keystone.authUrl, userName: "staff-05", userDomainName: "corp", password: "staff-05-password" };
  });
  afterAll(() => keystone?.stop());

  async function rolesInToken(user_id, scope) {
    const url = new URL(`/mint?${new URLSearchParams({ user_id, ...scope })}`, keystone.authUrl);
    const token = await (await fetch(url)).text();
    if (!token) return [];
    const { json } = await api("GET", "/auth/tokens?nocatalog", undefined, { "x-subject-token": token });
    return [...new Set(json.token.roles.map(({ name }) => name))].sort();
  }

  test("each user has, at each scope, the roles of a token that the server issues", async () => {
    const [{ domains }, { projects }] = [(await api("GET", "/domains")).json, (await api("GET", "/projects")).json];
    const at = (scope, scopeName) => (role) => role.scope === scope && role.scopeName === scopeName;
    const scopes = [
      [{ system: "all" }, at("system")],
      ...domains.map(({ id, name }) => [{ domain_id: id }, at("domain", name)]),
      ...projects.map(({ id, name, domain_id }) => [
        { project_id: id },
        (role) => at("project", name)(role) || at("allProjects", domains.find(({ id }) => id === domain_id).name)(role),
      ]),
    ];
    const { users } = await getUsers({ enabled: true, include: ["roles"], connection });
    const [ours, truth] = [{}, {}];
    for (const { id, name, roles } of users) {
      for (const [scope, applies] of scopes) {
        const key = `${name} ${id} ${Object.values(scope)}`;
        ours[key] = [...new Set(roles.filter(applies).map((role) => role.name))];
        truth[key] = await rolesInToken(id, scope);
      }
    }
    expect(ours).toEqual(truth);
    expect(Object.values(truth).filter((roles) => roles.length > 0).length).toBeGreaterThan(40);

    const asReader = await getUsers({ enabled: true, include: ["roles"], connection: { ...staff, systemScope: true } });
    expect(asReader.users).toEqual(expect.arrayContaining(users));
    for (const user of users.filter(({ name }) => [...ADMINISTRATORS, "linked"].includes(name))) {
      expect(await getUser({ userId: user.id, include: ["roles"], connection })).toEqual(user);
    }
  });

  test("administrators are found by every route, with the reason", async () => {
    const { findings } = await auditUsers({ rules: { administrator: true }, connection });
    expect(Object.fromEntries(findings.map(({ userName, message }) => [userName, message]))).toEqual({
      admin: 'Holds "admin" on the project "admin". Holds "admin" on the system.',
      "branch-manager": 'Holds "manager" on the domain "Branch". It is implied by "branch-chief".',
      federated: 'Holds "admin" on the system through the group "partners".',
      "staff-03": 'Holds "admin" on the project "intranet" through the group "cloud-admins".',
    });
    expect((await getUsers({ isAdmin: true, connection })).names).toEqual(ADMINISTRATORS);
    expect((await getUsers({ isAdmin: false, connection })).users).toHaveLength(32);
  });

  test("roleName finds those who hold a role by implication, and takes a domain's own role", async () => {
    const holders = async (roleName) => (await getUsers({ roleName, connection })).names;
    expect(await holders("manager")).toEqual([...ADMINISTRATORS, "project-manager"].sort());
    expect(await holders("branch-chief")).toEqual(["branch-manager"]);
    expect(await holders("service")).toEqual([]);
    expect((await failureOf(holders("amdin"))).code).toBe("ROLE_NOT_FOUND");
  });

  test.each([{ isAdmin: false }, { roleName: "admin" }, { include: ["roles"] }])(
    "%j with a domain's token is an error that names the scope to use",
    async (args) => {
      const error = await failureOf(getUsers({ ...args, connection: { ...staff, domainName: "corp" } }));
      expect(error).toMatchObject({ code: "FORBIDDEN", message: expect.stringContaining("systemScope") });
    },
  );

  test("the compliance stack fails on an administrator from an LDAP group, until that person is approved", async () => {
    const stack = await Stack.example("examples/compliance", openrcOf(keystone));
    const approve = (names) =>
      stack.pulumi(
        "config set exemptions",
        JSON.stringify(
          [...names, "sso"].map((name) => ({
            name,
            rule: name === "sso" ? "delegatedAdministrator" : "administrator",
            reason: "On call",
          })),
        ),
      );
    await stack.pulumi("config set --path rules.administrator true");
    await approve(ADMINISTRATORS.filter((name) => name !== "staff-03"));
    expect((await stack.failing("up --yes --skip-preview")).match(/"\S+" \(\w+\): .*/g)).toEqual([
      '"staff-03" (administrator): Holds "admin" on the project "intranet" through the group "cloud-admins".',
    ]);
    expect(readFileSync(join(stack.cwd, "access-review.html"), "utf8")).toContain("cloud-admins");

    await approve(ADMINISTRATORS);
    await stack.up();
    expect(await stack.outputs()).toEqual({ audited: 36, exempted: 5 });
  });

  // The last test, because it adds to the server.
  test("projects of one name are told apart, and a domain's own role exists once it is granted", async () => {
    const { id: userId } = keystone.users.find(({ name }) => name === "totp");
    const { project } = (await api("POST", "/projects", { project: { name: "web", domain_id: BRANCH } })).json;
    const { role: own } = (await api("POST", "/roles", { role: { name: "local-only", domain_id: BRANCH } })).json;
    const [reader] = (await api("GET", "/roles?name=reader")).json.roles;
    await api("PUT", `/projects/web/users/${userId}/roles/${reader.id}`);
    // The namesake has no grant yet.
    expect((await getUser({ userId, include: ["roles"], connection })).roles).toMatchObject([
      { scopeName: "Default/web" },
    ]);
    for (const [target, role] of [
      [project.id, reader],
      [project.id, own],
    ]) {
      await api("PUT", `/projects/${target}/users/${userId}/roles/${role.id}`);
    }
    const { roles } = await getUser({ userId, include: ["roles"], connection });
    expect(roles.map(({ scopeName }) => scopeName)).toEqual(["Branch/web", "Default/web"]);
    expect((await getUsers({ roleName: "local-only", domainName: "corp", connection })).users).toEqual([]);
  });
});
