import { createHmac } from "node:crypto";
import { DEFAULT_RELEASE, startKeystone } from "../../scripts/tools/keystone";
import { auditUsers, getUser, getUsers } from "../../sdk";
import { filterCases } from "../support/filter-cases";
import { failureOf } from "../support/helpers";
import { adminOf, BRANCH, idsOf, openrcOf } from "../support/keystone";
import { remindersDue, remindersIn } from "../support/reminders";
import { Stack } from "../support/stack";

let keystone, api, issueToken, adminToken;
beforeAll(async () => {
  keystone = await startKeystone();
  ({ api, issueToken, adminToken } = await adminOf(keystone));
});
afterAll(() => keystone?.stop());

describe("listing", () => {
  test("release 30 does cut a plain list at 1,000 without a word, and each does match earlier passwords", async () => {
    const { json } = await api("GET", "/users");
    expect([json.users.length, json.truncated, json.links.next, keystone.users.length]).toEqual([
      DEFAULT_RELEASE === "30" ? 1000 : 2511,
      undefined,
      null,
      2511,
    ]);
    const past = `${new Date().toISOString().slice(0, 19)}Z`;
    const matched = (await api("GET", `/users?password_expires_at=lt:${past}`)).json.users;
    expect(matched.some((user) => user.password_expires_at > past)).toBe(true);
  });

  test.each(Object.keys(filterCases(0, "", "", "")))("%s", async (title) => {
    const now = Date.now();
    const { passwordExpiresAt } = keystone.users.find(({ name }) => name === "user-0020");
    const [args, matches] = filterCases(now, passwordExpiresAt, "Zoë (ops) *~&=+", BRANCH)[title];
    const expected = keystone.users.filter(matches);
    expect(expected).not.toEqual([]);
    expect(idsOf((await getUsers({ ...args, asOf: new Date(now), connection: keystone.admin })).users)).toEqual(
      idsOf(expected),
    );
  });

  test("each user's fields and groups are the database's", async () => {
    const { users } = await getUsers({ include: ["groups"], omitFields: ["links"], connection: keystone.admin });
    const byId = (list) => Object.fromEntries(list.map((user) => [user.id, user]));
    expect(byId(users)).toEqual(byId(keystone.users));
    expect((await getUser({ name: "user-0007", include: ["groups"], connection: keystone.admin })).groups).toEqual([
      "everyone",
      "operators",
    ]);
  });

  test("a name in two domains, an empty group and a missing group", async () => {
    const connection = keystone.admin;
    expect((await failureOf(getUser({ name: "twin", connection }))).code).toBe("AMBIGUOUS_NAME");
    expect((await getUsers({ name: "twin", groupName: "empty", connection })).users).toEqual([]);
    expect((await failureOf(getUsers({ name: "twin", groupName: "nobody", connection }))).code).toBe("GROUP_NOT_FOUND");
  });

  test.each(["accessKeys", "lastLogin"])("%s is unsupported, not empty", async (fact) => {
    expect((await failureOf(getUsers({ name: "twin", include: [fact], connection: keystone.admin }))).code).toBe(
      "UNSUPPORTED",
    );
  });

  test("the password rules work without those facts", async () => {
    const { findings } = await auditUsers({
      domainId: BRANCH,
      rules: { passwordNeverExpires: true },
      connection: keystone.admin,
    });
    const expected = keystone.users.filter(
      (user) => user.domainId === BRANCH && user.enabled && !user.passwordExpiresAt,
    );
    expect(findings.map(({ userId }) => userId).sort()).toEqual(idsOf(expected));
  });
});

test("the root stack holds a reminder for exactly those who are due one", async () => {
  const stack = await Stack.example(".", openrcOf(keystone));
  await stack.up();
  const expected = remindersDue(keystone.users);
  expect(expected.length).toBeGreaterThan(30);
  expect(await remindersIn(stack)).toEqual(expected);
  await stack.pulumi("preview --refresh --expect-no-changes");
});

describe("signing in", () => {
  const twins = async (settings) =>
    (await getUsers({ name: "twin", connection: { authUrl: keystone.authUrl, ...settings } })).users.length;
  const admin = async () => (await getUser({ name: "admin", connection: keystone.admin })).id;

  test("with system scope", async () => {
    expect(await twins({ ...keystone.admin, projectName: undefined, systemScope: true })).toBe(2);
  });

  test("with a token, which is given a scope if it lacks one", async () => {
    expect(await twins({ token: adminToken })).toBe(2);
    const token = await issueToken("unscoped");
    expect(await failureOf(twins({ token }))).toMatchObject({
      code: "FORBIDDEN",
      requestId: expect.stringMatching(/^req-/),
    });
    expect(await twins({ token, projectName: "admin", projectDomainId: "default" })).toBe(2);
  });

  test("with an application credential, by id or by name", async () => {
    const userId = await admin();
    const { id, secret } = (
      await api("POST", `/users/${userId}/application_credentials`, { application_credential: { name: "ci" } })
    ).json.application_credential;
    expect(await twins({ applicationCredentialId: id, applicationCredentialSecret: secret })).toBe(2);
    expect(
      await twins({
        applicationCredentialName: "ci",
        applicationCredentialSecret: secret,
        userName: "admin",
        userDomainId: "default",
      }),
    ).toBe(2);
  });

  test("with a passcode, as a domain's reader who sees that domain and no other", async () => {
    const options = { multi_factor_auth_enabled: true, multi_factor_auth_rules: [["password", "totp"]] };
    const { id } = (await api("POST", "/users", { user: { name: "reader", password: "reader-password", options } }))
      .json.user;
    const [role] = (await api("GET", "/roles?name=reader")).json.roles;
    await api("PUT", `/domains/${BRANCH}/users/${id}/roles/${role.id}`);
    // The seed of RFC 6238's examples, in base32.
    await api("POST", "/credentials", {
      credential: { type: "totp", user_id: id, blob: "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ" },
    });
    const step = Buffer.alloc(8);
    step.writeUInt32BE(Math.floor(Date.now() / 30_000), 4);
    const mac = createHmac("sha1", "12345678901234567890").update(step).digest();
    const passcode = String(mac.readUInt32BE(mac[19] & 15) & 0x7fffffff).slice(-6);

    const withoutCode = {
      authUrl: keystone.authUrl,
      userName: "reader",
      userDomainName: "Default",
      password: "reader-password",
      domainName: "Branch",
    };
    const connection = { ...withoutCode, passcode };
    expect(idsOf((await getUsers({ connection })).users)).toEqual(
      idsOf(keystone.users.filter(({ domainId }) => domainId === BRANCH)),
    );
    expect((await failureOf(getUsers({ domainId: "default", connection }))).code).toBe("WRONG_ACCOUNT");
    expect((await failureOf(getUsers({ connection: withoutCode }))).code).toBe("UNAUTHORIZED");
    await api("DELETE", `/users/${id}`);
  });

  test("with a scope that the user lacks, the error says which to use", async () => {
    const error = await failureOf(
      twins({ userId: await admin(), password: keystone.admin.password, domainId: "default" }),
    );
    expect(error).toMatchObject({
      code: "UNAUTHORIZED",
      message: expect.stringContaining("projectName or systemScope"),
    });
  });
});
