// The two stacks that companies deploy, from the installed package against a real Keystone.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { loadAccount } from "../../scripts/tools/keystone-account";
import { ENDS, pathWith } from "../../scripts/tools/runtimes";
import { describeReleases, openrcOf } from "../support/keystone";
import { bundle, copyOfExample, installed, NPM_INSTALL, online, packed } from "../support/package";
import { fakeIam, succeed, tempFolder, writeFiles } from "../support/resources";
import { Stack } from "../support/stack";

const ACCOUNT = {
  users: [
    { id: "due", domain: "default", expiresInDays: 5 },
    { id: "head", domain: "default", expiresInDays: 50 },
  ],
  grants: [{ user: "head", role: "admin", domain: "default" }],
};

describeReleases("the installed examples", ["30", "25"], (server) => {
  beforeAll(() => loadAccount(server.keystone, ACCOUNT));

  test("the reminders find who is due", async () => {
    const stack = await Stack.in(await copyOfExample("password-reminders"), openrcOf(server.keystone));
    await stack.up();
    expect((await stack.outputs()).reminded).toEqual(["due"]);
  });

  test("the compliance stack deploys once its administrators are approved", async () => {
    const stack = await Stack.in(await copyOfExample("compliance"), openrcOf(server.keystone));
    await stack.pulumi("config set --path rules.administrator true");
    const output = await stack.failing("preview");
    const printed = [...new Set(output.match(/(?<=- )\{"name".*/g))].map((line) => JSON.parse(line));
    expect(printed.map(({ name }) => name)).toEqual(["admin", "head"]);
    await stack.pulumi("config set exemptions", JSON.stringify(printed.map((one) => ({ ...one, reason: "Known" }))));
    await stack.up();
    expect((await stack.outputs()).exempted).toBe(2);
  });

  if (server.release !== "30") return;

  test("the reminders deploy at the newest end of the range, with their types checked", async () => {
    const { node, sdk } = ENDS.newest;
    const cwd = tempFolder();
    cpSync(join(await installed(), "examples/password-reminders"), cwd, { recursive: true });
    await succeed("npm", [...NPM_INSTALL, sdk, (await packed()).tarball], online(cwd, { PATH: pathWith(node) }));
    const stack = await Stack.in(cwd, { ...openrcOf(server.keystone), PULUMI_NODEJS_TRANSPILE_ONLY: "false" });
    stack.env.PATH = pathWith(node, stack.env.PATH);
    await stack.up();
    expect((await stack.outputs()).reminded).toEqual(["due"]);
  });

  test("as a bundled inline program the reminders read the account of their config", async () => {
    const other = await fakeIam();
    const stack = await Stack.in(await copyOfExample("password-reminders"), other.env);
    await stack.configure(server.keystone.admin);
    writeFiles(stack.cwd, {
      "service.js": `
        const { LocalWorkspace } = require("@pulumi/pulumi/automation");
        const program = async () => ({ ...require("./index") });
        LocalWorkspace.selectStack({ projectName: "password-reminders", stackName: "test", program }, { workDir: process.cwd() })
          .then((stack) => stack.up());`,
    });
    await succeed("node", [await bundle(stack.cwd, "service.js")], { cwd: stack.cwd, env: stack.env });
    expect((await stack.outputs()).reminded).toEqual(["due"]);
    expect(other.requests).toEqual([]);
  });
});
