import { delimiter, join } from "node:path";
import { ROOT } from "../../scripts/tools/machine";
import { fakeIam } from "../support/resources";
import { Stack } from "../support/stack";

const ADVICE = "choose the account with the argument connection";

/** A component that is given a provider for one account, in a stack whose default is another. */
async function twoAccounts() {
  const [own, customer] = [await fakeIam({ users: [{ name: "own" }] }), await fakeIam({ users: [{ name: "theirs" }] })];
  const stack = await Stack.of("", own.env);
  stack.env.PATH += delimiter + join(ROOT, "examples/yaml/bin");
  const write = (body) =>
    stack.write(`
      const connection = ${JSON.stringify(customer.connection)};
      const provider = new pulumi.ProviderResource("otc-iam", "customer", connection);
      const parent = new pulumi.ComponentResource("test:index:Team", "team", {}, { providers: [provider] });
      ${body}`);
  return { own, stack, write };
}

test.each([
  ["a UserList under that component", 'new iam.UserList("list", {}, { parent });'],
  ["a UserList that is given the provider", 'new iam.UserList("list", {}, { provider });'],
  ["a function under that component", "exports.names = iam.getUsers({}, { parent }).then(({ names }) => names);"],
  ["an Output form under that component", "exports.names = iam.getUsersOutput({}, { parent }).names;"],
])("with an explicit provider, %s asks for a connection and reads nobody", async (_, body) => {
  const { own, stack, write } = await twoAccounts();
  write(body);
  const output = await stack.failing("up --yes --skip-preview");
  expect(output).toContain(ADVICE);
  expect(output).not.toMatch(/rpc error|^\s+at .*:\d+/m);
  expect(own.requests).toEqual([]);
});

test("with a connection they read its account, and a provider for dynamic resources is welcome", async () => {
  const { stack, write } = await twoAccounts();
  write(`
    exports.list = new iam.UserList("list", { connection }, { parent }).names;
    exports.called = iam.getUsersOutput({ connection: pulumi.output(connection) }, { parent }).names;
    exports.dynamic = new iam.UserList("dynamic", {}, { provider: new pulumi.ProviderResource("pulumi-nodejs", "host", {}) }).names;`);
  await stack.up();
  expect(await stack.outputs()).toEqual({ list: ["theirs"], called: ["theirs"], dynamic: ["own"] });
});
