// The installed package under the real engine, in the ways that people run Pulumi.
import { appendFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { startKeystone } from "../../scripts/tools/keystone";
import { ROOT } from "../../scripts/tools/machine";
import { adminOf } from "../support/keystone";
import { bundle } from "../support/package";
import { accountOf, afterTest, succeed, tempFolder } from "../support/resources";
import { AFTER_A_FAILURE, JAVASCRIPT_PROJECT, LIST_TYPE, namesIn, Stack } from "../support/stack";
import { createCredential } from "../support/tokens";

const UNSEEN = /config cannot be seen.*the argument connection/g;

/** Runs `body` as a service that uses the Automation API. `open(name, connection, program)` gives it a stack. */
async function service(stack, body, { isBundled = false } = {}) {
  stack.write(`
    const { LocalWorkspace } = require("@pulumi/pulumi/automation");
    async function open(stackName, connection, program) {
      const stack = await LocalWorkspace.createStack({ projectName: "test", stackName, program }, { workDir: process.cwd() });
      await stack.setAllConfig(Object.fromEntries(Object.entries(connection).map(([key, value]) => ["otc-iam:" + key, { value }])));
      return stack;
    }
    (async () => { ${body} })().then((result) => console.log(JSON.stringify(result)));`);
  const script = isBundled ? await bundle(stack.cwd, "index.js") : "index.js";
  const { stdout, output } = await succeed("node", [script], {
    cwd: stack.cwd,
    env: { ...stack.env, PULUMI_STACK: "" },
  });
  return { result: JSON.parse(stdout), output };
}

describe("an inline program", () => {
  test("bundled with Pulumi, two stacks at once each read their own account, and each warns once of a plain password", async () => {
    const [one, two, other] = [await accountOf("one"), await accountOf("two"), await accountOf("other")];
    const { result } = await service(
      await Stack.installed("", other.env),
      `const program = async () => ({ list: new iam.UserList("list").names, called: (await iam.getUsers()).names });
       const stacks = [await open("one", ${JSON.stringify(one.connection)}, program), await open("two", ${JSON.stringify(two.connection)}, program)];
       const updates = await Promise.all(stacks.map((stack) => stack.up({ diff: true })));
       return updates.map(({ outputs, stdout, stderr }) => [outputs.list.value, outputs.called.value, (stdout + stderr).match(/password is not a secret/g)?.length]);`,
      { isBundled: true },
    );
    expect(result).toEqual(["one", "two"].map((name) => [[name], [name], 1]));
    expect(other.requests).toEqual([]);
  });

  test("its hook warns that it cannot see the config, unless connection chooses the account", async () => {
    const [own, other] = [await accountOf("own"), await accountOf("other")];
    const { result, output } = await service(
      await Stack.installed("", other.env),
      `const connection = ${JSON.stringify(own.connection)};
       const seen = [];
       async function hook() {
         seen.push((await iam.getUsers({ connection })).names);
         console.error("Now without.");
         seen.push((await iam.getUsers()).names, (await iam.getUsers()).names);
       }
       const program = async () => void new pulumi.ComponentResource("a:b:C", "c", {}, { hooks: { beforeCreate: [hook] } });
       await (await open("hooked", connection, program)).up();
       return seen;`,
    );
    expect(result).toEqual([["own"], ["other"], ["other"]]);
    expect(output.split("Now without.").map((part) => part.match(UNSEEN)?.length)).toEqual([undefined, 1]);
  });

  test("what it makes from a slow list is created, and is not deleted when the list fails or is skipped", async () => {
    const iam = await accountOf("old");
    iam.intercept = ({ query }) => (query.name === "refused" ? { status: 403 } : sleep(500));
    const { result } = await service(
      await Stack.installed(""),
      `let name = "old";
       const program = async () => {
         iam.getUsersOutput({ name }).names.apply((names) => names.forEach((name) => new pulumi.ComponentResource("test:index:Home", name)));
       };
       const homes = await open("homes", ${JSON.stringify(iam.connection)}, program);
       await homes.up();
       name = "refused";
       const failures = [await homes.up().catch(String)];

       const welcomes = await open("welcomes", ${JSON.stringify(iam.connection)}, async () => { ${AFTER_A_FAILURE} });
       await welcomes.up();
       process.env.BREAK = "yes";
       failures.push(await welcomes.up({ continueOnError: true }).catch(String));
       return { failures, states: await Promise.all([homes, welcomes].map((stack) => stack.exportStack())) };`,
    );
    expect(result.failures).toEqual([expect.stringContaining("answered 403"), expect.stringContaining("was skipped")]);
    for (const { deployment } of result.states) expect(namesIn(deployment.resources)).toContain("old");
  });
});

test("the program's own dynamic provider warns that it cannot see the config, and a hook of that program sees it", async () => {
  const [own, other] = [await accountOf("own"), await accountOf("other")];
  const stack = await Stack.installed(
    `const create = async () => ({ id: (await require("pulumi-otc-iam").getUsers()).names.join() });
     const hook = async () => console.log("The hook sees", (await iam.getUsers()).names.join());
     exports.seen = new pulumi.dynamic.Resource({ create }, "mine", {}, { hooks: { beforeCreate: [hook] } }).id;`,
  );
  await stack.configure(own.connection);
  const failure = await stack.failing("up --yes --skip-preview");
  expect(failure).toMatch(UNSEEN);
  expect(failure).toContain("Looked in: connection, the OS_* variables");

  Object.assign(stack.env, other.env);
  const output = await stack.up();
  expect(output).toMatch(UNSEEN);
  expect(output).toContain("The hook sees own");
  expect(await stack.outputs()).toEqual({ seen: "other" });
});

test("with options.refresh, the advice after a new password in config works", async () => {
  const iam = await accountOf("own");
  const stack = await Stack.installed('new iam.UserList("list");');
  appendFileSync(join(stack.cwd, "Pulumi.yaml"), "options: { refresh: always }\n");
  await stack.configure(iam.connection);
  await stack.up();
  iam.credentials.password = "rotated-password";
  await stack.configure({ password: "rotated-password" });
  const [, advice] = /run `pulumi (up.*?)`/.exec(await stack.failing("up --yes --skip-preview"));
  expect(advice).toBe("up --run-program");
  await stack.pulumi(`${advice} --yes --skip-preview`);
});

test("under an explicit provider, a refresh that lacks the config keeps the list and says why", async () => {
  const [own, other] = [await accountOf("own"), await accountOf("other")];
  const stack = await Stack.installed(
    'new iam.UserList("list", {}, { provider: new pulumi.ProviderResource("pulumi-nodejs", "host", {}) });',
  );
  await stack.configure(own.connection);
  await stack.pulumi("config set --path pulumi:disable-default-providers[0] *");
  await stack.up();
  own.users.push({ name: "newcomer" });
  for (const env of [{}, other.env]) {
    Object.assign(stack.env, env);
    expect(await stack.pulumi("refresh --yes --skip-preview --expect-no-changes")).toMatch(
      /not refreshed.*explicit provider/,
    );
  }
  Object.assign(stack.env, own.env);
  expect(await stack.pulumi("refresh --yes --skip-preview")).toContain("1 joined: newcomer");
});

test("a list in a library needs the package in the stack's own project, as the docs say", async () => {
  const iam = await accountOf("own");
  const { cwd: library } = await Stack.installed('exports.deploy = () => new iam.UserList("list");');
  const cwd = tempFolder({
    ...JAVASCRIPT_PROJECT,
    "index.js": `require(${JSON.stringify(library)}).deploy();`,
    "node_modules/.keep": "",
  });
  symlinkSync(join(ROOT, "node_modules/@pulumi"), join(cwd, "node_modules/@pulumi"));
  const stack = await Stack.in(cwd, iam.env);
  expect(await stack.failing("up --yes --skip-preview")).toContain("Cannot find module 'pulumi-otc-iam/provider'");
  symlinkSync(join(library, "node_modules/pulumi-otc-iam"), join(stack.cwd, "node_modules/pulumi-otc-iam"));
  await stack.up();
  expect(await stack.resources(LIST_TYPE)).toHaveLength(1);
});

test("a multifactor entry signs in with its application credential, or the error names its methods", async () => {
  const keystone = await startKeystone();
  afterTest(() => keystone.stop());
  const { api, adminToken } = await adminOf(keystone);
  const { id: userId } = keystone.users.find(({ name }) => name === "admin");
  const { id, secret } = await createCredential(keystone, { value: adminToken, user: { id: userId } }, { name: "ci" });
  const auth = { auth_url: keystone.authUrl, application_credential_id: id, application_credential_secret: secret };
  const auth_methods = ["v3applicationcredential", "v3totp"];
  const c = { auth: { ...auth, user_id: userId, passcode: "123456" }, auth_type: "v3multifactor", auth_methods };
  const OS_CLIENT_CONFIG_FILE = join(tempFolder({ "clouds.yaml": JSON.stringify({ clouds: { c } }) }), "clouds.yaml");
  const stack = await Stack.installed('exports.id = iam.getUserOutput({ name: "admin" }).id;', {
    OS_CLIENT_CONFIG_FILE,
  });
  expect(await stack.pulumi("preview")).toContain(userId);

  const options = { multi_factor_auth_rules: [["application_credential", "totp"]] };
  await api("PATCH", `/users/${userId}`, { user: { options } });
  const output = await stack.failing("preview");
  expect(output).toMatch(
    /"v3multifactor" with the methods "v3applicationcredential,v3totp" is not supported.*OS_TOKEN/,
  );
  expect(output).not.toContain("its secret");
});
