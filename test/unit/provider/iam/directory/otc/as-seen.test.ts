// What the cloud has been reported to do on real accounts, where its docs say otherwise or nothing.
import { auditUsers, getDelegations, getUsers } from "../../../../../../sdk";
import { failureOf, signIns } from "../../../../../support/helpers";
import { fakeIam } from "../../../../../support/resources";

const LOCKED = { status: 401, body: { error: { code: 401, message: "The account is locked." } } };

describe("a refused ID token", () => {
  const signIn = ({ authUrl, credentials: { identityProvider, domainName, idToken } }, token = idToken) =>
    failureOf(getUsers({ connection: { authUrl, identityProvider, domainName, idToken: token } }));

  test("points to the issuer, the audience, the expiry and the copy of the keys", async () => {
    expect(await signIn(await fakeIam(), "another-token")).toMatchObject({
      code: "UNAUTHORIZED",
      status: 400,
      serverCode: "IAM.0007",
      remedy: expect.stringMatching(/issuer and audience.*expired.*copy of the issuer's signing keys/),
    });
  });

  test("that no rule matches points to the mapping", async () => {
    expect(await signIn(await fakeIam({ refusesSignIn: "unmapped" }))).toMatchObject({
      code: "FORBIDDEN",
      remedy: expect.stringMatching(/^Check the provider's mapping/),
    });
  });
});

describe("a locked user", () => {
  test("is told to wait, and the password is sent once", async () => {
    const iam = await fakeIam({ refusesSignIn: "locked" });
    for (let call = 0; call < 2; call++) {
      const { code, message } = await failureOf(getUsers({ connection: iam.connection }));
      expect([code, message]).toEqual([
        "UNAUTHORIZED",
        expect.stringMatching(/Wait for the lock to end.*15 to 30 minutes/),
      ]);
      expect(message).not.toContain("Check the user");
    }
    expect(iam.requests).toHaveLength(1);
  });

  test("is not signed in anew when a read is refused for it", async () => {
    const iam = await fakeIam({ intercept: ({ path }) => (path === "/v3/users" ? LOCKED : undefined) });
    expect((await failureOf(getUsers({ connection: iam.connection }))).remedy).toContain("locked");
    expect(signIns(iam)).toHaveLength(1);
  });

  test("does not have the password beside the key tried", async () => {
    const iam = await fakeIam({ intercept: () => LOCKED });
    const { accessKey, secretKey } = iam.credentials;
    await failureOf(getUsers({ connection: { ...iam.connection, accessKey, secretKey } }));
    expect(iam.requests).toHaveLength(1);
  });
});

test.each([
  ["consoleOnly", "programmatic access"],
  ["withoutPasscode", "A user with MFA also needs passcode"],
])("a sign-in that is refused as %s is told what it lacks", async (refusesSignIn, advice) => {
  const { connection } = await fakeIam({ refusesSignIn });
  expect((await failureOf(getUsers({ connection }))).remedy).toContain(advice);
});

test("a message as the second factor passes the gate, and a blind spot names those whose password alone gets a token", async () => {
  const users = [
    ...["sms", "email", "vmfa"].map((loginProtection) => ({ name: `by-${loginProtection}`, loginProtection })),
    { name: "console-only", loginProtection: "sms", accessMode: "console" },
    { name: "disabled", loginProtection: "sms", enabled: false },
  ];
  const { connection } = await fakeIam({ users });
  const { findings, scope } = await auditUsers({ rules: { mfaMissing: true }, include: ["lastLogin"], connection });
  expect(findings).toEqual([]);
  expect(scope.blindSpots).toContainEqual(
    expect.stringMatching(/^The password alone gets an API token for "by-email", "by-sms", because/),
  );
});

describe("a list of custom policies that is shorter than its total", () => {
  const users = [
    { name: "chief", roles: [{ name: "Users", actions: ["iam:users:*"] }] },
    { name: "clerk", roles: [{ name: "Servers", actions: ["ecs:*:*"] }] },
  ];
  const isList = ({ path }) => path === "/v3.0/OS-ROLE/roles";
  const NOTHING_LISTED = { status: 200, body: { roles: [], total_number: 300 } };

  test("gives the roles, and is a blind spot only when everything is asked for", async () => {
    const { connection } = await fakeIam({ users, customPolicyTotal: 300 });
    expect((await getUsers({ isAdmin: true, connection })).names).toEqual(["chief"]);
    const spotsOf = async (args) =>
      (await auditUsers({ rules: { administrator: true }, ...args, connection })).scope.blindSpots.join();
    expect(await spotsOf({ includeAll: true })).toContain("counts 300 custom policies and lists 2");
    expect(await spotsOf({})).not.toContain("custom policies");
  });

  test("is taken as it is from a server that sends it for every page", async () => {
    const iam = await fakeIam({ users, customPolicyTotal: 300 });
    iam.intercept = (request) => void (isList(request) && (request.query.page = "1"));
    expect((await getUsers({ isAdmin: true, connection: iam.connection })).names).toEqual(["chief"]);
  });

  test("has a granted policy read by its id, or counted as one that may allow anything", async () => {
    const iam = await fakeIam({ users, intercept: (request) => (isList(request) ? NOTHING_LISTED : undefined) });
    const { connection } = iam;
    expect((await getUsers({ isAdmin: true, connection })).names).toEqual(["chief"]);

    iam.intercept = (request) =>
      isList(request) ? NOTHING_LISTED : /\/roles\/./.test(request.path) ? { status: 404 } : undefined;
    const { findings } = await auditUsers({ rules: { administrator: true }, connection });
    expect(
      findings.map(({ userName, message, fingerprint }) => [userName, /cannot be read/.test(message), fingerprint]),
    ).toEqual([
      ["chief", true, undefined],
      ["clerk", true, undefined],
    ]);
  });
});

test("two system roles with one display name stay apart, and that name selects the holders of both", async () => {
  const iam = await fakeIam({ users: ["readonly", "te_agency"].map((name) => ({ name, roles: [{ name }] })) });
  const { roles } = await (
    await fetch(`${iam.authUrl}/roles`, { headers: { "x-auth-token": iam.credentials.token } })
  ).json();
  const body = { roles: roles.map((role) => ({ ...role, display_name: "OBS Administrator" })) };
  iam.intercept = ({ path }) => (path === "/v3/roles" ? { status: 200, body } : undefined);
  const { users } = await getUsers({ roleName: "OBS Administrator", include: ["roles"], connection: iam.connection });
  expect(users.map(({ roles }) => roles.map(({ name }) => name))).toEqual([["readonly"], ["te_agency"]]);
});

test("an account at the largest quota of agencies, with more policies than fit a page, is read whole", async () => {
  const policy = (index) => ({ name: `policy-${index}`, actions: [index === 499 ? "iam:*:*" : "ecs:*:*"] });
  const agencies = Array.from({ length: 500 }, (_, index) => ({
    name: `agency-${index}`,
    trustedAccount: "partner",
    roles: [policy(index)],
  }));
  const { connection } = await fakeIam({ users: [], agencies });
  const { delegations } = await getDelegations({ kinds: ["agency"], connection });
  expect([delegations.length, delegations.filter(({ isAdmin }) => isAdmin).map(({ name }) => name)]).toEqual([
    500,
    ["agency-499"],
  ]);
});
