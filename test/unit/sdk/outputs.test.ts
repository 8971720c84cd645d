import * as pulumi from "@pulumi/pulumi";
import { keyByName } from "../../../provider/dynamic/state";
import { auditUsers, auditUsersOutput, getUser, getUserOutput, getUsers, getUsersOutput, UserList } from "../../../sdk";
import { failureOf, inDays } from "../../support/helpers";
import { fakeIam } from "../../support/resources";

class Thing extends pulumi.CustomResource {
  constructor(name, opts?) {
    super("test:index:Thing", name, { label: "dba", later: undefined }, opts);
  }
}

/** Under preview, a resource called "new" has no id yet. */
async function engine({ preview = false } = {}) {
  const iam = await fakeIam();
  Object.assign(process.env, iam.env);
  const newResource = ({ name, inputs }) => ({ id: preview && name === "new" ? "" : name, state: inputs });
  await pulumi.runtime.setMocks({ newResource, call: () => ({}) }, "project", "stack", preview);
  return iam;
}

test("Inputs are resolved at any depth, and Dates survive", async () => {
  await engine();
  const passwordExpiresAt = pulumi.output(5).apply((days) => ({ gt: new Date(), lt: Promise.resolve(inDays(days)) }));
  expect(
    await getUsersOutput({ passwordExpiresAt, asOf: new Date(), excludeNames: [pulumi.output("x")] }).names.promise(),
  ).toEqual(["dba"]);
  expect(await getUserOutput({ name: pulumi.output("dba") }).description.promise()).toBe("Databases");
  expect(await auditUsersOutput({ rules: { passwordExpired: pulumi.output(true) } }).findings.promise()).toHaveLength(
    1,
  );
});

test("within a stack an error has no frames, which Node.js 20.20 would take 15 s to colour", async () => {
  await engine();
  const error = await failureOf(getUsers({ groupName: "nobody" }));
  expect(error.stack).toBe(`IamError: ${error.message}`);
});

test.each([
  ["an unknown argument", () => [{ name: new Thing("old").later }]],
  ["an argument from a resource that is not created", () => [{ name: new Thing("new").label }]],
  ["a dependency that is not created", () => [{}, { dependsOn: [new Thing("old"), new Thing("new")] }]],
  [
    "a component whose child is not created",
    () => {
      const parent = new pulumi.ComponentResource("test:index:Box", "box");
      new Thing("new", { parent });
      return [{}, { dependsOn: pulumi.output(parent) }];
    },
  ],
])("%s makes no request at preview", async (_, call) => {
  const iam = await engine({ preview: true });
  expect(await getUsersOutput(...call()).isKnown).toBe(false);
  expect(iam.requests).toEqual([]);
});

test("dependencies and secrecy carry through", async () => {
  await engine({ preview: true });
  const [source, explicit] = [new Thing("source"), new Thing("explicit")];
  const { names } = getUsersOutput({ name: source.label }, { dependsOn: explicit });
  expect(await names.promise()).toEqual(["dba"]);
  const dependencies = await pulumi.getAllResources(names);
  expect([dependencies.has(source), dependencies.has(explicit)]).toEqual([true, true]);
  expect(await pulumi.isSecret(names)).toBe(false);
  expect(await pulumi.isSecret(getUsersOutput({ name: pulumi.secret("dba") }).names)).toBe(true);
});

test("a UserList works under mocks that echo its inputs", async () => {
  await engine();
  const list = new UserList("list", { passwordExpiresAt: { lt: new Date() }, enabled: true });
  expect(await pulumi.all([list.names, list.added, list.removed]).promise()).toEqual([["support"], ["support"], []]);
});

test("a UserList that depends on its own parent does not wait for itself", async () => {
  await engine();
  const parent = new pulumi.ComponentResource("test:index:Box", "box");
  expect(await new UserList("list", { name: "dba" }, { parent, dependsOn: parent }).names.promise()).toEqual(["dba"]);
});

test("a UserList whose arguments are one secret Output is secret", async () => {
  await engine();
  const { names } = new UserList("list", pulumi.secret({ name: "dba" }));
  expect([await names.promise(), await pulumi.isSecret(names)]).toEqual([["dba"], true]);
});

test("a UserList cannot be imported", async () => {
  await engine();
  expect(() => new UserList("list", {}, { import: "x" })).toThrow(/cannot be imported.*getUsers/);
});

describe("under a parent with an explicit provider", () => {
  function grandchildOf(name) {
    const providers = [new pulumi.ProviderResource(name, "explicit", {})];
    const parent = new pulumi.ComponentResource("test:index:Box", "outer", {}, { providers });
    return { parent: new pulumi.ComponentResource("test:index:Box", "inner", {}, { parent }) };
  }

  test.each([
    ["getUsers", getUsers],
    ["getUser", getUser],
    ["auditUsers", auditUsers],
  ])("%s needs a connection that chooses an account", async (_, call) => {
    const iam = await engine();
    const opts = grandchildOf("otc-iam");
    for (const connection of [undefined, {}, { maxRetries: 1, cloud: undefined }]) {
      const { message } = await failureOf(call({ name: "dba", connection }, opts));
      expect(message).toMatch(/explicit otc-iam provider.*argument connection/);
    }
    expect(iam.requests).toEqual([]);
    expect(JSON.stringify(await call({ name: "dba", connection: iam.connection }, opts))).toContain("Databases");
  });

  test.each(["openstack", "opentelekomcloud"])("of %s, the default account is read with a warning", async (name) => {
    await engine();
    const warn = jest.spyOn(console, "error").mockImplementation();
    expect((await getUsers({ name: "dba" }, grandchildOf(name))).names).toEqual(["dba"]);
    expect(warn.mock.calls.join()).toContain(`explicit ${name} provider`);
  });
});

describe("the state", () => {
  const users = (...pairs) => keyByName(pairs.map(([id, name]) => ({ id, name })));

  test("keys users by name, unless the name repeats or means something to Pulumi or a terminal", () => {
    const keyed = users(
      ["1", "plain"],
      ["2", "twin"],
      ["3", "twin"],
      ["4", "__proto__"],
      ["5", "a\u001bb"],
      ["6", '"twin" 2'],
    );
    expect(Object.keys(keyed)).toEqual([
      "plain",
      '"twin" 2',
      '"twin" 3',
      '"__proto__" 4',
      '"a\\u001bb" 5',
      '"\\"twin\\" 2" 6',
    ]);
  });
});
