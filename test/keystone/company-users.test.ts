// A real Keystone with per-domain drivers, staff in OpenLDAP, and federation. scripts/tools/keystone_server fills it.
import fc from "fast-check";
import * as audit from "../../provider/iam/audit";
import * as client from "../../provider/iam/users";
import { startKeystone } from "../../scripts/tools/keystone";
import { getUser, getUsers } from "../../sdk";
import { otcIam } from "../support/cli";
import { DAY, failureOf, recordingContext } from "../support/helpers";
import { adminOf, BRANCH, CORP, describeWithLdap, idsOf, openrcOf } from "../support/keystone";
import { remindersDue, remindersIn } from "../support/reminders";
import { Stack } from "../support/stack";

const DOMAIN_NAMES = { default: "Default", [BRANCH]: "Branch", [CORP]: "corp" };
const requestsOf = ({ lines }) =>
  lines.debug.filter((line) => line.startsWith("GET")).map((line) => line.split(" ")[1]);

describeWithLdap("a company's Keystone", () => {
  let keystone, api, scopes;
  const named = (name) => keystone.users.find((user) => user.name === name);
  // Keystone sends the requests for an LDAP domain to LDAP, so only the system's plain list shows what SQL still has there.
  const listable = () => keystone.users.filter(({ name }) => name !== "left-behind");

  beforeAll(async () => {
    keystone = await startKeystone("company");
    ({ api } = await adminOf(keystone));
    const staff = {
      authUrl: keystone.authUrl,
      userName: "staff-05",
      userDomainName: "corp",
      password: "staff-05-password",
    };
    scopes = {
      project: keystone.admin,
      system: { ...keystone.admin, projectName: undefined, systemScope: true },
      systemReader: { ...staff, systemScope: true },
      corpReader: { ...staff, domainName: "corp" },
      defaultReader: { ...staff, domainName: "Default" },
    };
  });
  afterAll(() => keystone?.stop());

  test("the server does leave users out without a word", async () => {
    const names = async (path) => (await api("GET", path)).json.users.map(({ name }) => name);
    const [operators] = (await api("GET", "/groups?name=operators")).json.groups;
    expect(keystone.users).toHaveLength(37);
    expect(await names("/users")).toHaveLength(11);
    expect(await names("/users?enabled=false")).not.toContain("idle");
    expect(await names(`/groups/${operators.id}/users`)).not.toContain("federated");
    expect(await names(`/users?domain_id=${CORP}&name=federated`)).toEqual(["federated"]);
    await expect(names(`/users?domain_id=${CORP}&password_expires_at=lt:2030-01-01T00:00:00Z`)).rejects.toThrow("500");
  });

  test("everyone is listed with the right fields and groups, and LDAP's leavers are not", async () => {
    const byId = (list) => Object.fromEntries(list.map((user) => [user.id, user]));
    const args = { include: ["groups"], omitFields: ["links", "email"] };
    expect(byId((await getUsers({ ...args, connection: scopes.system })).users)).toEqual(byId(keystone.users));
    expect(byId((await getUsers({ ...args, connection: scopes.project })).users)).toEqual(byId(listable()));
  });

  test("any mix of filters, scopes and facts agrees with the database and the directory", async () => {
    const filters = {
      enabled: fc.boolean(),
      name: fc.constantFrom(
        "twin",
        "idle",
        "federated",
        "staff-01",
        "STAFF-01",
        "leaver",
        "Zoë (ops) *~&=+",
        "staff-*",
      ),
      domain: fc.tuple(fc.constantFrom("domainId", "domainName"), fc.constantFrom("default", BRANCH, CORP)),
      passwordExpiresWithinDays: fc.constantFrom(1, 7, 14, 90),
      passwordExpired: fc.boolean(),
      passwordNeverExpires: fc.boolean(),
      nameRegex: fc.constantFrom("^staff-0", "e"),
      groupName: fc.constantFrom("operators", "partners", "staff", "cloud-admins", "tellers", "empty"),
    };
    const mixes = fc
      .subarray(Object.keys(filters), { maxLength: 3 })
      .chain((keys) => fc.record(Object.fromEntries(keys.map((key) => [key, filters[key]]))));
    const facts = fc.subarray(["groups", "mfa", "email"]);
    const groupsIn = { default: ["operators", "partners", "empty"], [CORP]: ["staff", "cloud-admins", "shared-name"] };
    const now = Date.now();
    let withUsers = 0;

    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...Object.keys(scopes)),
        mixes,
        facts,
        async (scope, { domain, ...args }, include) => {
          const [key, domainId] = domain ?? [];
          const only = { corpReader: CORP, defaultReader: "default" }[scope];
          const domainFilter = domain && { [key]: key === "domainId" ? domainId : DOMAIN_NAMES[domainId] };
          const call = getUsers({ ...args, ...domainFilter, include, asOf: new Date(now), connection: scopes[scope] });
          if (only && domain && domainId !== only)
            return void expect((await failureOf(call)).code).toBe("WRONG_ACCOUNT");
          if (only && args.groupName && !groupsIn[only].includes(args.groupName))
            return void expect((await failureOf(call)).code).toBe("GROUP_NOT_FOUND");

          const expected = (scope.startsWith("system") ? keystone.users : listable()).filter((user) => {
            const days = (Date.parse(user.passwordExpiresAt) - now) / DAY;
            const holds = {
              enabled: (wanted) => user.enabled === wanted,
              name: (wanted) => user.name === wanted,
              passwordExpiresWithinDays: (within) => days > 0 && days <= within,
              passwordExpired: (wanted) => days <= 0 === wanted,
              passwordNeverExpires: (wanted) => !user.passwordExpiresAt === wanted,
              nameRegex: (pattern) => user.name.match(pattern),
              groupName: (group) => user.groups.includes(group),
            };
            const isSeen = user.domainId === (domainId ?? only ?? user.domainId);
            return isSeen && Object.entries(args).every(([filter, value]) => holds[filter](value));
          });
          const { users } = await call;
          expect(idsOf(users)).toEqual(idsOf(expected));
          for (const { id, name, domainId, groups, loginProtection, email } of users) {
            expect(groups).toEqual(
              include.includes("groups") ? expected.find((user) => user.id === id).groups : undefined,
            );
            const isExternal = name.startsWith("federated") || (domainId === CORP && name !== "left-behind");
            const knowsMfa = include.includes("mfa") && !isExternal;
            expect(loginProtection).toBe(knowsMfa ? (name === "totp" ? "vmfa" : null) : undefined);
            expect(email).toBe(domainId === CORP && name !== "left-behind" ? `${name}@corp.example` : undefined);
          }
          if (users.length > 0) withUsers++;
        },
      ),
      {
        numRuns: 80,
        examples: [
          ["corpReader", { name: "federated" }, []],
          ["defaultReader", {}, ["groups"]],
        ],
      },
    );
    expect(withUsers).toBeGreaterThan(25);
  });

  test.each([
    [{ enabled: false }, ["idle", "switched-off"]],
    [{ domainId: CORP, passwordExpiresWithinDays: 14 }, []],
    [{ groupName: "cloud-admins" }, ["staff-03"]],
    [{ groupName: "partners" }, ["federated"]],
    [{ groupName: "operators", nameRegex: "^(linked|fed|branch)" }, ["branch-manager", "federated", "linked"]],
    [{ groupName: "operators", domainName: "Branch" }, ["branch-manager", "linked"]],
    [{ groupName: "shared-name", domainName: "corp" }, ["staff-01", "staff-02"]],
    [{ name: "federated" }, ["federated"]],
    [{ name: "linked" }, ["linked"]],
  ])("%j", async (args, names) => {
    expect((await getUsers({ ...args, connection: scopes.project })).names).toEqual(names);
  });

  test.each([
    [{ domainId: "Default" }, "DOMAIN_NOT_FOUND", "give it as domainName"],
    [{ domainId: "f".repeat(32) }, "DOMAIN_NOT_FOUND", "Check the spelling"],
    [{ domainId: "no such" }, "DOMAIN_NOT_FOUND", "Check the spelling"],
    [{ domainName: CORP }, "DOMAIN_NOT_FOUND", "give it as domainId"],
    [{ groupName: "shared-name" }, "AMBIGUOUS_NAME", "domainName"],
    [{ rules: { inactiveDays: 90 } }, "UNSUPPORTED", "Keystone has no facts on sign-ins"],
  ])("an audit of %j is an error", async (args, code, words) => {
    const error = await failureOf(audit.auditUsers({ ...args, connection: scopes.project }, recordingContext()));
    expect(error).toMatchObject({ code, message: expect.stringContaining(words) });
  });

  test("one user of any domain is found by name, and by id without a list of everyone", async () => {
    const connection = scopes.project;
    for (const { id, name } of ["staff-09", "switched-off", "federated"].map(named)) {
      expect((await getUser({ name, connection })).id).toBe(id);
      const context = recordingContext();
      expect((await client.getUser({ userId: id, connection }, context)).name).toBe(name);
      expect(requestsOf(context).filter((url) => !url.includes(`name=${name}`))).toEqual([
        `${keystone.authUrl}/users/${id}`,
      ]);
    }
    expect((await getUser({ name: "twin", domainName: "corp", connection })).domainId).toBe(CORP);
    expect((await failureOf(getUser({ name: "twin", connection }))).message).toContain("3 users");
    const { id } = named("idle");
    for (const args of [{ userId: "nobody" }, { userId: `${id}/groups` }, { userId: id, domainId: BRANCH }]) {
      expect((await failureOf(getUser({ ...args, connection }))).code).toBe("USER_NOT_FOUND");
    }
    expect((await failureOf(getUser({ userId: id, connection: scopes.corpReader }))).code).toBe("USER_NOT_FOUND");
  });

  test("an audit without rules checks what Keystone can answer, and names the rest", async () => {
    const context = recordingContext();
    const { rules, findings } = await audit.auditUsers(
      { nameRegex: "^(totp|expired)", connection: scopes.project },
      context,
    );
    expect(rules).toEqual({ passwordExpired: true, passwordExpiresWithinDays: 14, mfaMissing: true });
    expect(context.lines.warn).toEqual([
      expect.stringContaining("inactiveDays, accessKeyOlderThanDays, accessKeyUnusedDays"),
    ]);
    expect(findings.filter(({ rule }) => rule === "mfaMissing").map(({ userName }) => userName)).toEqual([
      "expired",
      "totp-flag-only",
      "totp-off",
      "totp-optional",
    ]);
  });

  test("credentials that may only list users keep working, with a warning, and so does their token", async () => {
    const access_rules = [{ service: "identity", method: "GET", path: "/v3/users" }];
    const path = `/users/${named("admin").id}/application_credentials`;
    const { id, secret } = (await api("POST", path, { application_credential: { name: "narrow", access_rules } })).json
      .application_credential;
    const identity = { methods: ["application_credential"], application_credential: { id, secret } };
    const { token } = await api("POST", "/auth/tokens", { auth: { identity } });

    for (const credential of [{ applicationCredentialId: id, applicationCredentialSecret: secret }, { token }]) {
      const connection = { authUrl: keystone.authUrl, ...credential };
      const context = recordingContext();
      expect((await client.getUsers({ enabled: false, connection }, context)).names).toEqual(["idle"]);
      expect(context.lines.warn).toEqual([expect.stringContaining("identity:list_domains")]);
      expect((await client.getUser({ userId: named("idle").id, connection }, context)).name).toBe("idle");
      expect((await client.getUsers({ domainId: CORP, connection }, context)).users).toHaveLength(18);
    }
  });

  test("the root stack holds exactly the right reminders", async () => {
    const stack = await Stack.example(".", openrcOf(keystone));
    await stack.up();
    const due = remindersDue(keystone.users);
    expect(due.map((line) => line.replace(/ \S+Z/, ""))).toEqual([
      "Zoë (ops) *~&=+ 14",
      "branch-manager 1",
      "expired 0",
      "totp-off 14",
      "twin 7",
    ]);
    expect(await remindersIn(stack)).toEqual(due);
    await stack.pulumi("preview --refresh --expect-no-changes");
  });

  test("the command shows the expiry of a user from LDAP as unknown, and keeps the field null", async () => {
    const isInLdap = ({ name, domainId }) => domainId === CORP && name.startsWith("staff-");
    const { id, name } = listable().find(isInLdap);
    const shown = async (format) =>
      (await otcIam(openrcOf(keystone), `users --format ${format} --name-regex`, `^(${name}|admin)$`)).stdout;
    const table = await shown("table");
    expect(table).toMatch(new RegExp(`^${name} .* unknown`, "m"));
    expect(table).toMatch(/^admin .* never/m);
    expect(JSON.parse(await shown("json")).users.find((user) => user.id === id).passwordExpiresAt).toBeNull();
  });

  // The last test, because it adds to the server.
  test("with 50 more domains, requests grow with the domains", async () => {
    for (let index = 0; index < 50; index++) {
      const { domain } = (await api("POST", "/domains", { domain: { name: `customer-${index}` } })).json;
      await api("POST", "/users", { user: { name: "owner", domain_id: domain.id } });
    }
    // A domain takes its list, the question whether that was cut, and a look at each user who was asked for by name.
    for (const [scope, args, size, perDomain] of [
      ["system", {}, 87, 2],
      ["system", { name: "owner" }, 50, 3],
      ["system", { groupName: "staff" }, 15, 3],
      ["project", {}, 86, 2],
    ]) {
      const context = recordingContext();
      expect((await client.getUsers({ ...args, connection: scopes[scope] }, context)).users).toHaveLength(size);
      expect(requestsOf(context).length).toBeLessThanOrEqual(53 * perDomain + 15);
    }
  });
});
