import fc from "fast-check";
import { getUser, getUsers } from "../../../../../sdk";
import { filterCases } from "../../../../support/filter-cases";
import { DAY, failureOf, inDays, listings } from "../../../../support/helpers";
import { fakeIam, rawServer } from "../../../../support/resources";

const NOW = Date.UTC(2027, 0, 1);
const asOf = new Date(NOW);
const account = Array.from({ length: 120 }, (_, index) => ({
  id: `id-${(index * 37) % 120}`,
  name: index === 2 ? "Zoë (ops) *~&=+" : `user-${String(index).padStart(4, "0")}`,
  domainId: index % 5 ? "default" : "branch",
  enabled: index % 4 !== 0,
  passwordExpiresAt: index % 13 ? inDays(index * 4 - 60, NOW) : null,
  groups: index % 7 ? ["everyone"] : ["everyone", "operators"],
}));

describe.each([{}, { hidesDisabledUsers: true }, { pageSize: 7 }, { pageSize: 7, hidesDisabledUsers: true }])(
  "a server with %j",
  (habits) => {
    test.each(Object.entries(filterCases(NOW, "2027-01-21T00:00:00Z", account[2].name, "branch")))(
      "%s",
      async (_, [args, matches]) => {
        const { connection } = await fakeIam({ users: account, ...habits });
        const expected = account.filter(matches).map(({ name }) => name);
        expect(expected).not.toEqual([]);
        expect((await getUsers({ ...args, asOf, connection })).names).toEqual(expected.sort());
      },
    );
  },
);

test("any mix of filters agrees with a naive model, whether or not the server applies them", async () => {
  const iam = await fakeIam();
  const time = fc
    .record({ day: fc.integer({ min: -1, max: 2 }), ms: fc.constantFrom(-1000, -1, 0, 1, 500, 1000) })
    .map(({ day, ms }) => NOW + day * DAY + ms);
  const optional = (fields) => fc.record(fields, { requiredKeys: [] });
  const user = fc.record({
    name: fc.constantFrom("a", "A", "b"),
    enabled: fc.boolean(),
    expiry: fc.option(time),
    passwordChangeRequired: fc.option(fc.boolean(), { nil: undefined }),
  });
  const filters = fc
    .subarray(
      ["name", "enabled", "passwordExpired", "passwordNeverExpires", "passwordChangeRequired", "days", "bounds"],
      { maxLength: 3 },
    )
    .chain((keys) => {
      const all = {
        name: fc.constantFrom("a", "A"),
        days: fc.record({ passwordExpiresWithinDays: fc.nat(2), includeExpired: fc.boolean() }),
        bounds: fc.dictionary(fc.constantFrom("lt", "lte", "gt", "gte", "eq", "neq"), time, { minKeys: 1, maxKeys: 2 }),
      };
      return optional(Object.fromEntries(keys.map((key) => [key, all[key] ?? fc.boolean()])));
    });

  await fc.assert(
    fc.asyncProperty(
      fc.array(user, { minLength: 20, maxLength: 40 }),
      filters,
      fc.boolean(),
      async (users, { days, bounds, ...plain }, deaf) => {
        iam.users = users.map(({ expiry, ...rest }, id) => ({
          ...rest,
          id: `${id}`,
          passwordExpiresAt: expiry && new Date(expiry),
        }));
        iam.intercept = (request) => void (deaf && (request.query = {}));
        const expected = users.flatMap(({ expiry, name, enabled, passwordChangeRequired }, id) => {
          const facts = {
            name,
            enabled,
            passwordExpired: !!expiry && expiry <= NOW,
            passwordNeverExpires: !expiry,
            passwordChangeRequired: !!passwordChangeRequired,
          };
          const holds = (bound) => ({
            lt: expiry < bound,
            lte: expiry <= bound,
            gt: expiry > bound,
            gte: expiry >= bound,
            eq: expiry === bound,
            neq: expiry !== bound,
          });
          if (Object.keys(plain).some((key) => plain[key] !== facts[key])) return [];
          if ((days || bounds) && !expiry) return [];
          if (days && (expiry > NOW + days.passwordExpiresWithinDays * DAY || (!days.includeExpired && expiry <= NOW)))
            return [];
          return Object.entries(bounds ?? {}).every(([operator, bound]) => holds(bound)[operator]) ? `${id}` : [];
        });
        const passwordExpiresAt =
          bounds && Object.fromEntries(Object.entries(bounds).map(([operator, bound]) => [operator, new Date(bound)]));
        const { ids } = await getUsers({ ...plain, ...days, passwordExpiresAt, asOf, connection: iam.connection });
        expect(ids.sort()).toEqual(expected.sort());
      },
    ),
    { numRuns: 500 },
  );
});

test("the four filters reach the server in the documented form", async () => {
  const iam = await fakeIam();
  const { domainId } = iam.credentials;
  await getUsers({
    domainId,
    enabled: false,
    name: "a b&c",
    passwordExpiresAt: "lte:2016-12-08T22:02:00Z",
    connection: iam.connection,
  });
  expect(listings(iam)).toMatchObject([
    {
      query: { domain_id: domainId, enabled: "false", name: "a b&c", password_expires_at: "lte:2016-12-08T22:02:00Z" },
      headers: { "content-type": "application/json;charset=utf8", "x-auth-token": expect.any(String) },
    },
  ]);
});

test("an empty answer about a domain that the token cannot see is an error", async () => {
  const iam = await fakeIam();
  const token = { authUrl: iam.authUrl, token: iam.credentials.token };
  for (const connection of [iam.connection, token]) {
    expect((await failureOf(getUsers({ domainId: "elsewhere", connection }))).code).toBe("WRONG_ACCOUNT");
  }
});

describe("results", () => {
  const listOf = async (users, args = {}) =>
    getUsers({ ...args, connection: (await rawServer(() => ({ users }))).connection });

  test("are sorted by code unit and then id, with a digest that ignores the server's order", async () => {
    const users = [
      ["2", "b"],
      ["1", "b"],
      ["3", "ä"],
      ["4", "Z"],
    ].map(([id, name]) => ({ id, name }));
    const result = await listOf(users);
    expect(result).toMatchObject({ names: ["Z", "b", "b", "ä"], ids: ["4", "1", "2", "3"] });
    expect((await listOf(users.toReversed())).id).toBe(result.id);
    expect((await listOf(users.slice(1))).id).not.toBe(result.id);
  });

  test("hold every documented field, and nothing that the server did not say", async () => {
    const full = {
      id: "1",
      name: "a",
      domain_id: "d",
      enabled: "False",
      description: "",
      email: "a@example.com",
      password_expires_at: "2027-03-04T05:06:07.900000",
      pwd_status: true,
      pwd_strength: "mid",
      default_project_id: "p",
      last_project_id: "",
      links: { self: "url", next: null },
      options: {},
    };
    const { users } = await listOf([full, { id: "2", name: "b", description: null, password_expires_at: "" }]);
    expect(users).toStrictEqual([
      {
        id: "1",
        name: "a",
        domainId: "d",
        enabled: false,
        description: "",
        email: "a@example.com",
        passwordExpiresAt: "2027-03-04T05:06:07Z",
        passwordChangeRequired: true,
        passwordStrength: "mid",
        defaultProjectId: "p",
        lastProjectId: "",
        links: { self: "url" },
      },
      { id: "2", name: "b", passwordExpiresAt: null },
    ]);
  });

  test.each([
    { password_expires_at: "soon" },
    { password_expires_at: "2027-02-30T00:00:00" },
    { password_expires_at: 0 },
    { enabled: "maybe" },
    { id: undefined },
  ])("are refused for %j", async (fault) => {
    expect((await failureOf(listOf([{ id: "1", name: "a", ...fault }], { passwordNeverExpires: false }))).code).toBe(
      "INVALID_RESPONSE",
    );
  });

  test("leave omitted fields out of the users and the digest, but not out of the filters", async () => {
    const args = { omitFields: ["email", "passwordExpiresAt"], passwordExpired: true };
    const [one, other] = await Promise.all(
      ["x", "y"].map((email) => listOf([{ id: "1", name: "a", email, password_expires_at: "2020-01-01" }], args)),
    );
    expect(one.users).toStrictEqual([{ id: "1", name: "a" }]);
    expect(one.id).toBe(other.id);
  });
});

test("getUser returns exactly one user, or says why not", async () => {
  const users = [
    { id: "1", name: "twin", domainId: "a" },
    { id: "2", name: "twin", domainId: "b" },
    { id: "3", name: "off", enabled: false },
  ];
  const { connection } = await fakeIam({ users, hidesDisabledUsers: true });
  expect((await getUser({ name: "off", connection })).id).toBe("3");
  expect((await getUser({ userId: "2", connection })).domainId).toBe("b");
  expect((await getUser({ name: "twin", domainId: "a", connection })).id).toBe("1");
  expect((await failureOf(getUser({ name: "twin", connection }))).code).toBe("AMBIGUOUS_NAME");
  expect((await failureOf(getUser({ name: "OFF", connection }))).code).toBe("USER_NOT_FOUND");
  expect((await failureOf(getUser({ userId: "../groups", connection }))).code).toBe("USER_NOT_FOUND");
});
