// Drives the real Pulumi CLI on a throwaway backend.
import { cpSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../scripts/tools/machine";
import { throwawayBackend } from "../../scripts/tools/pulumi";
import { installedProject } from "./package";
import { run, succeed, tempFolder, writeFiles } from "./resources";

export const LIST_TYPE = "pulumi-nodejs:dynamic/otc-iam:UserList";

export const JAVASCRIPT_PROJECT = {
  "Pulumi.yaml": "name: test\nruntime: { name: nodejs, options: { typescript: false } }\n",
  "package.json": "{}",
};

/** A resource whose update fails while the variable BREAK is set. */
export const BREAKABLE = `
  const provider = { create: async () => ({ id: "x" }), update: async () => { throw new Error("It broke"); } };
  const first = new pulumi.dynamic.Resource(provider, "first", { isBroken: Boolean(process.env.BREAK) });`;

/** That resource, a list that depends on it, and a dependant for each user who was added. */
export const AFTER_A_FAILURE = `${BREAKABLE}
  const list = new iam.UserList("list", {}, { dependsOn: first });
  list.added.apply((names) => names.forEach((name) => new pulumi.ComponentResource("test:index:Welcome", name)));`;

export const namesIn = (resources) => resources.map(({ urn }) => urn.split("::").at(-1));

/** Gives a folder a copy of the built package, and the checkout's other dependencies. */
export function installPackage(folder) {
  const modules = join(folder, "node_modules");
  mkdirSync(modules);
  for (const name of readdirSync(join(ROOT, "node_modules")).filter((entry) => !entry.startsWith("."))) {
    symlinkSync(join(ROOT, "node_modules", name), join(modules, name));
  }
  for (const path of ["package.json", "dist/sdk", "dist/provider"]) {
    cpSync(join(ROOT, path), join(modules, "pulumi-otc-iam", path), { recursive: true });
  }
}

export class Stack {
  /** Everything that the CLI has printed. */
  transcript = "";
  env = {
    ...throwawayBackend(tempFolder()),
    PULUMI_STACK: "test",
    // Checking a program's types takes half of a run's time. The tests of the installed package switch it back on.
    PULUMI_NODEJS_TRANSPILE_ONLY: "true",
  };

  constructor(public cwd) {}

  static async in(cwd, env = {}) {
    const stack = new Stack(cwd);
    Object.assign(stack.env, env);
    await stack.pulumi("stack init test");
    return stack;
  }

  /** A JavaScript program in which `pulumi` and `iam` are already imported. */
  static async of(program, env = {}) {
    const folder = tempFolder(JAVASCRIPT_PROJECT);
    installPackage(folder);
    return (await Stack.in(folder, env)).write(program);
  }

  /** The same with the package as npm installs it from the tarball. */
  static async installed(program, env = {}) {
    return (await Stack.in(await installedProject(JAVASCRIPT_PROJECT), env)).write(program);
  }

  /** A project of this repository, in a copy of the checkout that takes the files which it writes. */
  static async example(path, env = {}) {
    const checkout = tempFolder();
    for (const name of ["Pulumi.yaml", "examples"]) {
      cpSync(join(ROOT, name), join(checkout, name), { recursive: true, verbatimSymlinks: true });
    }
    for (const name of ["package.json", "dist", "node_modules"]) symlinkSync(join(ROOT, name), join(checkout, name));
    return Stack.in(join(checkout, path), env);
  }

  /** Takes over an exported state, whose passphrase is the throwaway backend's. */
  async open(text) {
    const { salt } = JSON.parse(text).deployment.secrets_providers.state;
    writeFiles(this.cwd, { "Pulumi.test.yaml": `encryptionsalt: ${salt}\n` });
    await this.pulumi("stack import --file", join(tempFolder({ "state.json": text }), "state.json"));
  }

  write(program) {
    const imports = 'const pulumi = require("@pulumi/pulumi");\nconst iam = require("pulumi-otc-iam");\n';
    writeFiles(this.cwd, { "index.js": imports + program });
    return this;
  }

  /** Sets the config of an account, with its password as a secret unless `kind` says otherwise. */
  configure(connection, kind = "secret") {
    const flag = (key) => (key === "password" ? kind : "plaintext");
    return this.pulumi(
      "config set-all",
      ...Object.entries(connection).map(([key, value]) => `--${flag(key)}=otc-iam:${key}=${value}`),
    );
  }

  private async call(runner, command, extra) {
    const result = await runner("pulumi", ["--non-interactive", ...command.split(" "), ...extra], {
      cwd: this.cwd,
      env: this.env,
    });
    this.transcript += result.output;
    return result;
  }

  async pulumi(command, ...extra) {
    return (await this.call(succeed, command, extra)).output;
  }

  async failing(command, ...extra) {
    const { code, output } = await this.call(run, command, extra);
    if (code === 0) throw new Error(`pulumi ${command} should have failed:\n${output}`);
    return output;
  }

  up() {
    return this.pulumi("up --yes --skip-preview");
  }

  async json(command) {
    return JSON.parse((await this.call(succeed, command, [])).stdout);
  }

  outputs() {
    return this.json("stack output --json --show-secrets");
  }

  async resources(type) {
    const { deployment } = await this.json("stack export");
    return (deployment.resources ?? []).filter((resource) => resource.type === type);
  }
}
