// The package as users get it, outside the checkout. These tests reach the npm registry.
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { MailServer } from "../../provider/reminders/mail/smtp";
import { startKeystone } from "../../scripts/tools/keystone";
import { ROOT } from "../../scripts/tools/machine";
import { openrcOf } from "../support/keystone";
import { assertPasswordNeedsTls } from "../support/office";
import { installed, NPM_INSTALL, online, packed, SDK_VERSION } from "../support/package";
import { fakeIam, run, succeed, tempFolder, writeFiles } from "../support/resources";
import { Stack } from "../support/stack";

const EXPIRING = ["dba", "dev-backend", "ops-oncall"];
const SDK = `@pulumi/pulumi@${SDK_VERSION}`;
const tool = (name) => join(ROOT, "node_modules/.bin", name);
const linesOf = async (command, args, options?) => (await succeed(command, args, options)).stdout.trim().split("\n");

let repository;
let tarball;
let shipped;
beforeAll(async () => {
  ({ repository, tarball } = await packed());
  shipped = (await linesOf("tar", ["-tzf", tarball])).map((path) => path.replace("package/", ""));
});
const sourceOf = (origin) => (origin === "a tarball" ? tarball : `git+file://${repository}`);

test("publint and attw find no fault, and nothing but the product, its docs and its examples is shipped", async () => {
  await succeed(tool("publint"), ["run", tarball, "--strict"]);
  await succeed(tool("attw"), [tarball]);
  const manual = await linesOf("git", ["ls-files", "docs", "examples"], { cwd: repository });
  expect(shipped.filter((path) => !/^dist\/(cli|sdk|provider)\//.test(path)).sort()).toEqual(
    ["LICENSE", "README.md", "package.json", ...manual].sort(),
  );
});

test("no link in the installed pages is dead", async () => {
  const folder = await installed();
  const links = shipped
    .filter((path) => path.endsWith(".md"))
    .flatMap((page) =>
      [...readFileSync(join(folder, page), "utf8").matchAll(/]\((?!https?:)([^)#]+)/g)].map(([, path]) =>
        join(dirname(page), path),
      ),
    );
  expect(links).toEqual(expect.arrayContaining(["docs/report.png", "examples/README.md"]));
  expect(links.filter((path) => !existsSync(join(folder, path)))).toEqual([]);
});

test("the reminders keep the mail password off a plain connection with nodemailer 6 too", async () => {
  const cwd = tempFolder({ "package.json": "{}" });
  await succeed("npm", [...NPM_INSTALL, "nodemailer@6"], online(cwd));
  const older = require(join(cwd, "node_modules/nodemailer"));
  const createTransport = jest.spyOn(older, "createTransport");
  jest.doMock("nodemailer", () => older);
  await assertPasswordNeedsTls(MailServer);
  expect(createTransport).toHaveBeenCalled();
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

const newProject = () =>
  tempFolder({ "package.json": '{ "name": "consumer" }', "Pulumi.yaml": "name: test\nruntime: nodejs\n", ...PROGRAMS });

async function assertMainJobRuns(cwd) {
  const stack = await Stack.in(cwd, { ...(await fakeIam()).env, PULUMI_NODEJS_TRANSPILE_ONLY: "false" });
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
}

async function assertCommandsRun(cwd, keystone) {
  const otcIam = (env, line) =>
    run(join(cwd, "node_modules/.bin/otc-iam"), line.split(" "), { cwd, env: { ...process.env, ...env } });

  const { env } = await fakeIam();
  expect(JSON.parse((await otcIam(env, "users --password-expires-within-days 14 --format json")).stdout).names).toEqual(
    EXPIRING,
  );
  expect(await otcIam(env, "audit")).toMatchObject({ code: 1, stdout: expect.stringContaining("11 findings") });
  expect(await otcIam(env, "check")).toMatchObject({ code: 0, stdout: expect.stringContaining("Works: 12 users") });

  const openrc = openrcOf(keystone);
  expect(await otcIam(openrc, "users --name twin")).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("2 users."),
  });
  expect(await otcIam(openrc, "audit --name admin --rules.administrator")).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('Holds "admin" on the system'),
  });
  const { code, output } = await otcIam(openrc, "check");
  expect(output).toMatch(/Server +Keystone[^]*Works: 2511 users[^]*roles +Works[^]*takes a marker/);
  expect(output).not.toMatch(new RegExp(`admin|user-\\d|twin|${openrc.OS_PASSWORD}`));
  expect(code).toBe(0);
}

describe("installed by npm", () => {
  let keystone;
  beforeAll(async () => void (keystone = await startKeystone()));
  afterAll(() => keystone?.stop());

  test.each(["a tarball", "a git URL"])(
    "from %s, the commands run on both servers without Pulumi's SDK, and the main job runs with it",
    async (origin) => {
      const cwd = newProject();
      await succeed("npm", [...NPM_INSTALL, "--omit=peer", sourceOf(origin)], online(cwd));
      expect(existsSync(join(cwd, "node_modules/@pulumi/pulumi"))).toBe(false);
      await assertCommandsRun(cwd, keystone);
      await succeed("npm", [...NPM_INSTALL, SDK], online(cwd));
      await assertMainJobRuns(cwd);
    },
  );
});

test.each(["a tarball", "a git URL"])("installed by pnpm from %s, it runs the main job", async (origin) => {
  const cwd = newProject();
  const source = sourceOf(origin);
  // pnpm builds a package from git only if that commit is allowed by name.
  const [commit] = await linesOf("git", ["rev-parse", "HEAD"], { cwd: repository });
  writeFiles(cwd, { "pnpm-workspace.yaml": `onlyBuiltDependencies: ["pulumi-otc-iam@${source}#${commit}"]` });
  await succeed(tool("pnpm"), ["add", "--prefer-offline", SDK, source], online(cwd));
  await assertMainJobRuns(cwd);
});
