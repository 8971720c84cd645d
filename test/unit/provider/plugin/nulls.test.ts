import { withoutNulls, withUsersNulls } from "../../../../provider/plugin/nulls";
import * as plugin from "../../../../provider/plugin/report";
import { packageSchema } from "../../../../provider/plugin/schema";
import { auditUsers, compareResults, renderReport } from "../../../../sdk";
import { inDays } from "../../../support/helpers";
import { fakeIam } from "../../../support/resources";

test("since shows what Node.js does, though each change is to a null that Pulumi drops", async () => {
  const iam = await fakeIam({
    users: ["amy", "bea"].map((name) => ({ name, loginProtection: "sms", passwordExpiresAt: inDays(50) })),
    agencies: [{ name: "partner", trustedAccount: "other", expiresAt: inDays(9) }],
  });
  const audit = () => auditUsers({ extraRules: { delegatedAdministrator: true }, connection: iam.connection });
  const since = await audit();
  Object.assign(iam.users[0], { loginProtection: null, passwordExpiresAt: null });
  iam.agencies[0].expiresAt = null;
  const result = await audit();
  expect(compareResults(since, result).changes).toMatchObject(
    ["loginProtection", "passwordExpiresAt", "expiresAt"].map((field) => ({ field, after: null, isGain: true })),
  );
  expect(await plugin.renderReport(withoutNulls({ result, since, format: "markdown" }))).toEqual({
    report: renderReport(result, "markdown", { since }),
  });
});

describe("on Keystone, an unknown login protection does not become none", () => {
  const users = [{ id: "ldap" }, { id: "local" }, { id: "safe", loginProtection: "vmfa" }];
  const finding = (userId, message) => ({ rule: "mfaMissing", userId, message });
  const [unknown, missing] = [
    { ...finding("ldap", "Reworded."), isUnknown: true },
    finding("local", "Logins need no second factor."),
  ];
  const released = finding("ldap", "MFA is unknown: the server does not show whether logins need a second factor.");
  const rules = { mfaMissing: true };
  const include = ["mfa"];

  test.each([
    ["a list", {}, []],
    ["a list that the command saved", { scope: { include } }, []],
    ["an audit", { rules, findings: [unknown, missing], scope: { blindSpots: ["LDAP"] } }, ["local"]],
    ["an audit of 1.2.0", { rules, findings: [released, missing], scope: {} }, ["local"]],
    ["an exempted finding", { rules, findings: [missing], exempted: [unknown], scope: {} }, ["local"]],
    ["an include with a blind spot", { findings: [], scope: { include, blindSpots: ["LDAP"] } }, []],
    ["an include without one", { findings: [], scope: { include } }, ["ldap", "local"]],
  ])("in %s", (_, result, withNone) => {
    const restored = withUsersNulls({ users, ...result }).users;
    expect(restored.filter(({ loginProtection }) => loginProtection === null).map(({ id }) => id)).toEqual(withNone);
  });
});

test("extraRules still takes an AuditRules, and a result's rules are still numbers", () => {
  const { functions, types } = packageSchema();
  const { inputs, outputs } = functions["otc-iam:index:auditUsers"];
  const rules = { $ref: "#/types/otc-iam:index:AuditRules" };
  expect(inputs.properties.extraRules.oneOf).toContainEqual(rules);
  expect(outputs.properties.rules).toMatchObject(rules);
  expect(types["otc-iam:index:AuditRules"].properties.inactiveDays.type).toBe("number");
});
