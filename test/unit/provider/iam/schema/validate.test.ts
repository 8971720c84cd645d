import { z } from "zod";
import { auditUsers, getUser, getUsers } from "../../../../../sdk";
import { failureOf } from "../../../../support/helpers";
import { afterTest, fakeIam, rawServer } from "../../../../support/resources";

test.each([
  [getUsers, { domain_id: "x" }, 'did you mean "domainId"?'],
  [getUsers, { passwordExpiresWithin: 3 }, 'did you mean "passwordExpiresWithinDays"?'],
  [getUsers, { colour: "red" }, "use one of domainId, domainName, enabled"],
  [getUsers, { passwordExpiresAt: "before:2027-01-01T00:00:00Z" }, "use one of lt, lte, gt, gte, eq, neq"],
  [getUsers, { passwordExpiresAt: "2027-01-01T00:00:00Z" }, "needs an operator"],
  [getUsers, { passwordExpiresAt: "lt:2027-02-30T00:00:00Z" }, "not a time that exists"],
  [getUsers, { passwordExpiresAt: { lt: new Date(NaN) } }, "passwordExpiresAt.lt"],
  [getUsers, { passwordExpiresAt: { le: "2027-01-01" } }, 'unknown key "le"'],
  [getUsers, { passwordExpiresAt: {} }, "empty comparison"],
  [getUsers, { passwordExpiresAt: { lt: undefined } }, "empty comparison"],
  [getUsers, { name: "" }, "name: is empty"],
  [getUsers, { name: null }, "name: expected string"],
  [getUsers, { name: Promise.resolve("dba") }, "ends in Output"],
  [getUsers, { enabled: "false" }, "enabled: expected boolean"],
  [getUsers, { nameRegex: "(" }, "no regular expression"],
  [getUsers, { nameRegex: "/^dev/" }, "the slashes"],
  [getUsers, { nameRegex: /a/ }, "nameRegex: expected string"],
  [getUsers, { passwordExpiresWithinDays: -1 }, "passwordExpiresWithinDays"],
  [getUsers, { passwordExpiresWithinDays: NaN }, "passwordExpiresWithinDays"],
  [getUsers, { includeExpired: true }, "passwordExpired: true"],
  [getUsers, { include: ["group"] }, 'did you mean "groups"?'],
  [getUsers, { omitFields: ["id"] }, 'unknown value "id"'],
  [getUsers, { connection: { auth_url: "x" } }, 'did you mean "authUrl"?'],
  [getUsers, { connection: { token: "" } }, "connection.token: is empty"],
  [getUsers, { connection: { token: " \n" } }, "connection.token: is empty"],
  [getUser, {}, "either name or userId"],
  [getUser, { name: "a", userId: "b" }, "either name or userId"],
  [auditUsers, { rules: {} }, "switches no rule on"],
  [auditUsers, { rules: { mfaMising: true } }, 'did you mean "mfaMissing"?'],
  [auditUsers, { exemptions: [{ name: "a" }] }, "needs a reason"],
  [auditUsers, { exemptions: [{ name: "a", reason: " " }] }, "say why"],
])("bad arguments fail before any request: %p with %j", async (call, args, advice) => {
  const iam = await fakeIam();
  Object.assign(process.env, iam.env);
  const error = await failureOf(call(args));
  expect(error).toMatchObject({ code: "INVALID_ARGUMENT", message: expect.stringContaining(advice) });
  expect(iam.requests).toEqual([]);
});

test("an option that would not be honoured is refused", async () => {
  expect((await failureOf(getUsers({}, { provider: {} }))).message).toContain("connection");
  expect((await failureOf(getUsers({}, { dependsOn: [] }))).message).toContain('unknown option "dependsOn"');
});

test("a credential of the wrong type is not quoted", async () => {
  expect((await failureOf(getUsers({ connection: { password: 98765432 } }))).message).not.toContain("98765432");
});

test("the messages that the program has given to zod are not used", async () => {
  z.config({ customError: ({ input }) => `Falsch: ${input}` });
  afterTest(() => z.config({ customError: undefined }));
  const { connection } = await rawServer(() => ({ users: 7 }));
  expect((await failureOf(getUsers({ connection: { password: 1234 } }))).message).toMatch(/password: expected string/);
  expect((await failureOf(getUsers({ connection }))).message).toMatch(/users: Invalid input: expected array/);
  process.env.OS_INSECURE = "perhaps";
  expect((await failureOf(getUsers({ connection }))).message).toMatch(/OS_INSECURE .* expected boolean/);
});
