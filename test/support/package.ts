// The package as users get it, packed and installed once for all test files. This reaches the npm registry.
import { cpSync, existsSync, mkdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { name, version } from "../../package.json";
import { copyCheckout } from "../../scripts/tools/checkout";
import { ROOT } from "../../scripts/tools/machine";
import { ENDS, installRuntimes, pathWith } from "../../scripts/tools/runtimes";
import { succeed, tempFolder, writeFiles } from "./resources";

export const EXAMPLES = ["compliance", "gitops", "password-reminders", "policy-pack", "unit-test", "yaml"];
export const SDK_VERSION = require("@pulumi/pulumi/package.json").version;
export const NPM_INSTALL = ["install", "--no-audit", "--no-fund", "--prefer-offline"];

/** The registry may be behind the machine's proxy, which the other tests do without. */
export const online = (cwd, env = {}) => ({ cwd, env: { ...globalThis.MACHINE_ENVIRONMENT, ...env } });

/** A folder that the first caller fills, while callers in other workers wait. It lasts until jest exits. */
async function shared(label, fill) {
  const folder = join(process.env.TEST_RUN_FOLDER, label);
  const outcome = `${folder}.outcome`;
  if (claim(folder)) {
    const failure = await fill(folder).then(() => "", String);
    writeFileSync(`${outcome}.new`, failure);
    renameSync(`${outcome}.new`, outcome);
  }
  while (!existsSync(outcome)) await sleep(200);
  const failure = readFileSync(outcome, "utf8");
  if (failure) throw new Error(failure);
  return folder;
}

function claim(folder) {
  try {
    mkdirSync(folder);
    return true;
  } catch (error) {
    if (error.code === "EEXIST") return false;
    throw error;
  }
}

/** A git repository of the checkout, and what `npm pack` makes of that fresh clone. */
export async function packed() {
  const folder = await shared("packed", async (cwd) => {
    const repository = join(cwd, "repository");
    renameSync(copyCheckout(), repository);
    // What a run of the examples leaves behind must not be shipped.
    writeFiles(join(repository, "examples"), { "gitops/Pulumi.prod.yaml": "", "gitops/access-review.md": "" });
    // Windows denies symbolic links to an ordinary user.
    writeFiles(cwd, { "no-links.js": 'require("fs").symlinkSync = () => { throw new Error("EPERM"); };' });
    const options = online(repository, { NODE_OPTIONS: `--require ${join(cwd, "no-links.js")}` });
    await succeed("npm", ["pack", "--silent", "--pack-destination", cwd], options);
  });
  return { repository: join(folder, "repository"), tarball: join(folder, `${name}-${version}.tgz`) };
}

function dependenciesOf(folder) {
  const { dependencies, devDependencies } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  return { ...dependencies, ...devDependencies };
}

/** The package's folder in a project that has installed the tarball and whatever the examples ask for. */
export async function installed() {
  const project = await shared("installed", async (cwd) => {
    const dependencies = Object.assign(
      {},
      ...EXAMPLES.map((example) => dependenciesOf(join(ROOT, "examples", example))),
    );
    writeFiles(cwd, {
      "package.json": JSON.stringify({ dependencies: { ...dependencies, "@pulumi/pulumi": SDK_VERSION } }),
    });
    await succeed("npm", [...NPM_INSTALL, (await packed()).tarball], online(cwd));
  });
  return join(project, "node_modules", name);
}

/** A copy of an example from the installed package. It has links to the package and to what its package.json names. */
export async function copyOfExample(example) {
  const source = await installed();
  const folder = tempFolder();
  cpSync(join(source, "examples", example), folder, { recursive: true });
  for (const dependency of [name, ...Object.keys(dependenciesOf(folder))]) {
    const link = join(folder, "node_modules", dependency);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(source, "..", dependency), link);
  }
  return folder;
}

/** A folder with these files, whose modules are those of the project that has installed the tarball. */
export async function installedProject(files = {}) {
  return folderWith(files, dirname(await installed()));
}

/** The same with the SDK of one of the `ENDS`. */
export async function projectAt(end, files = {}) {
  const { node, sdk } = ENDS[end];
  const project = await shared(end, async (cwd) => {
    writeFiles(cwd, { "package.json": "{}" });
    const packages = [sdk, "nodemailer", (await packed()).tarball];
    await succeed("npm", [...NPM_INSTALL, ...packages], online(cwd, { PATH: pathWith(node) }));
  });
  return folderWith(files, join(project, "node_modules"));
}

function folderWith(files, modules) {
  const folder = tempFolder(files);
  symlinkSync(modules, join(folder, "node_modules"));
  return folder;
}

/** Makes one file of `entry` and all that it loads, Pulumi included, as a deployment of a service would. */
export async function bundle(cwd, entry) {
  const { build } = require(join(installRuntimes(), "esbuild"));
  const outfile = join(cwd, "bundle.js");
  // Pulumi and its dependencies load these only if they are there.
  const external = ["typescript", "ts-node", "node-gyp"];
  await build({
    absWorkingDir: cwd,
    entryPoints: [entry],
    outfile,
    external,
    bundle: true,
    platform: "node",
    logLevel: "error",
  });
  return outfile;
}
