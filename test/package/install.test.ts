// The package as users get it, outside the checkout. These tests reach the npm registry.
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { MailServer } from "../../provider/reminders/mail/smtp";
import { startKeystone } from "../../scripts/tools/keystone";
import { ROOT } from "../../scripts/tools/machine";
import { binOf, pathWith } from "../../scripts/tools/runtimes";
import { openrcOf } from "../support/keystone";
import { assertPasswordNeedsTls } from "../support/office";
import { installed, installedProject, NPM_INSTALL, online, packed, SDK_VERSION } from "../support/package";
import { afterTest, fakeIam, run, succeed, tempFolder, writeFiles } from "../support/resources";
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

const PROJECT = {
  "package.json": '{ "name": "consumer" }',
  "Pulumi.yaml": "name: test\nruntime: nodejs\n",
  ...PROGRAMS,
};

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

  // Where no TypeScript is installed, Pulumi checks the README's program with its own, which is version 3.8.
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

test("installed by npm without Pulumi's SDK, the commands run on both servers", async () => {
  const keystone = await startKeystone();
  afterTest(() => keystone.stop());
  const cwd = tempFolder(PROJECT);
  await succeed("npm", [...NPM_INSTALL, "--omit=peer", tarball], online(cwd));
  expect(existsSync(join(cwd, "node_modules/@pulumi/pulumi"))).toBe(false);
  await assertCommandsRun(cwd, keystone);
});

test("installed by npm beside the SDK, it runs the main job", async () => {
  await assertMainJobRuns(await installedProject(PROJECT));
});

test("installed by pnpm, it runs the main job", async () => {
  const cwd = tempFolder(PROJECT);
  await succeed(tool("pnpm"), ["add", "--prefer-offline", SDK, tarball], online(cwd));
  await assertMainJobRuns(cwd);
});

/** With the tarball's files, whatever the tests above show of the tarball holds for this install too. */
async function assertSameAsTarball(cwd) {
  const [folder, reference] = [join(cwd, "node_modules/pulumi-otc-iam"), await installed()];
  await succeed("diff", ["--recursive", "--exclude=node_modules", `${folder}/`, reference]);
  const options = { cwd, env: { ...process.env, ...(await fakeIam()).env } };
  expect(JSON.parse((await succeed("node", ["script.cjs"], options)).stdout)).toEqual(EXPIRING);
  expect((await succeed(join(cwd, "node_modules/.bin/otc-iam"), ["check"], options)).stdout).toContain(
    "Works: 12 users",
  );
}

test("the README's install from a git URL gives the tarball's files, with npm 12", async () => {
  const [, command] = /`npm (install [^`]*git\+file:[^`]*)`/.exec(readFileSync(join(ROOT, "README.md"), "utf8"));
  const words = command.replace("/path/to/clone", repository).split(" ");
  const cwd = tempFolder(PROJECT);
  const args = [join(binOf("npm"), "npm-cli.js"), ...words, ...NPM_INSTALL.slice(1), "--omit=peer"];
  await succeed(join(binOf("node24"), "node"), args, online(cwd, { PATH: pathWith("node24") }));
  await assertSameAsTarball(cwd);
});

test("pnpm's install from a git URL gives the tarball's files", async () => {
  const cwd = tempFolder(PROJECT);
  const source = `git+file://${repository}`;
  // pnpm builds a package from git only if that commit is allowed by name.
  const [commit] = await linesOf("git", ["rev-parse", "HEAD"], { cwd: repository });
  const settings = `onlyBuiltDependencies: ["pulumi-otc-iam@${source}#${commit}"]\nautoInstallPeers: false`;
  writeFiles(cwd, { "pnpm-workspace.yaml": settings });
  await succeed(tool("pnpm"), ["add", "--prefer-offline", source], online(cwd));
  await assertSameAsTarball(cwd);
});
