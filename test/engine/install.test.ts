// The package as users get it, outside the checkout. These tests reach the npm registry.
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { copyCheckout } from "../../scripts/tools/checkout";
import { ROOT } from "../../scripts/tools/machine";
import { fakeIam, succeed, tempFolder, writeFiles } from "../support/resources";
import { Stack } from "../support/stack";

const EXPIRING = ["dba", "dev-backend", "ops-oncall"];
const SDK = `@pulumi/pulumi@${require("@pulumi/pulumi/package.json").version}`;
const tool = (name) => join(ROOT, "node_modules/.bin", name);
// The registry may be behind the machine's proxy, which the other tests do without.
const online = (cwd) => ({ cwd, env: globalThis.MACHINE_ENVIRONMENT });

let repository;
let tarball;
beforeAll(async () => {
  repository = copyCheckout();
  tarball = join(repository, (await succeed("npm", ["pack", "--silent"], online(repository))).stdout.trim());
});
afterAll(() => rmSync(repository, { recursive: true, force: true }));

test("publint and attw find no fault, and nothing but the product is shipped", async () => {
  await succeed(tool("publint"), ["run", tarball, "--strict"]);
  await succeed(tool("attw"), [tarball]);
  const files = (await succeed("tar", ["-tzf", tarball])).stdout.trim().split("\n");
  expect(files.filter((path) => !/^package\/dist\/(cli|sdk|provider)\//.test(path)).sort()).toEqual([
    "package/LICENSE",
    "package/README.md",
    "package/package.json",
  ]);
});

const PROGRAMS = {
  "script.cjs":
    'require("pulumi-otc-iam").getUsers({ passwordExpiresWithinDays: 14 }).then(({ names }) => console.log(JSON.stringify(names)));',
  "script.mjs": `
    import { getUsers, UserList, IamError } from "pulumi-otc-iam";
    import { startFakeIam } from "pulumi-otc-iam/testing";
    const iam = await startFakeIam();
    const { names } = await getUsers({ passwordExpiresWithinDays: 14, connection: iam.connection });
    await iam.close();
    console.log(JSON.stringify(UserList.name === "UserList" && IamError.name === "IamError" && names));`,
  "inline.mjs": `
    import { LocalWorkspace } from "@pulumi/pulumi/automation/index.js";
    import { getUsers, UserList } from "pulumi-otc-iam";
    const args = { passwordExpiresWithinDays: 14 };
    const program = async () => ({ names: new UserList("expiring", args).names, called: (await getUsers(args)).names });
    const stack = await LocalWorkspace.createStack({ projectName: "test", stackName: "inline", program }, { workDir: process.cwd() });
    await stack.setConfig("otc-iam:password", { value: process.env.OS_PASSWORD, secret: true });
    delete process.env.OS_PASSWORD;
    const { outputs } = await stack.up();
    await stack.refresh({ expectNoChanges: true });
    console.log(JSON.stringify(outputs.names.value.filter((name) => outputs.called.value.includes(name))));`,
};

test.each([
  ["npm", "a tarball"],
  ["npm", "a git URL"],
  ["pnpm", "a tarball"],
  ["pnpm", "a git URL"],
])("installed by %s from %s, it runs the main job", async (manager, origin) => {
  const cwd = tempFolder({
    "package.json": '{ "name": "consumer" }',
    "Pulumi.yaml": "name: test\nruntime: nodejs\n",
    ...PROGRAMS,
  });
  const source = origin === "a tarball" ? tarball : `git+file://${repository}`;
  // pnpm builds a package from git only if that commit is allowed by name.
  const commit = (await succeed("git", ["rev-parse", "HEAD"], { cwd: repository })).stdout.trim();
  writeFiles(cwd, { "pnpm-workspace.yaml": `onlyBuiltDependencies: ["pulumi-otc-iam@${source}#${commit}"]` });
  if (manager === "npm") await succeed("npm", ["install", "--no-audit", "--prefer-offline", SDK, source], online(cwd));
  else await succeed(tool("pnpm"), ["add", "--prefer-offline", SDK, source], online(cwd));

  const stack = await Stack.in(cwd, (await fakeIam()).env);
  for (const name of Object.keys(PROGRAMS)) {
    expect(
      JSON.parse((await succeed("node", [name], { cwd, env: { ...stack.env, PULUMI_STACK: "" } })).stdout),
    ).toEqual(EXPIRING);
  }
  const plugin = join(cwd, "node_modules/.bin/pulumi-resource-otc-iam");
  expect(
    (await stack.json(`do --package ${plugin} otc-iam:index:getUsers --password-expires-within-days 14`)).names,
  ).toEqual(EXPIRING);

  // With no TypeScript installed, Pulumi checks the README's program with its own, which is version 3.8.
  writeFiles(cwd, { "index.ts": /```ts\n([^]*?)```/.exec(readFileSync(join(ROOT, "README.md"), "utf8"))[1] });
  await stack.up();
  expect((await stack.outputs()).names).toEqual(EXPIRING);
});
