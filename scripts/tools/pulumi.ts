import {
  copyFileSync,
  existsSync,
  linkSync,
  mkdirSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { basename, delimiter, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { cacheFolder, findOnPath, isolatedEnvironment, ROOT } from "./machine";
import { runQuietly } from "./quiet-step";

const CLI = { source: "github.com/pulumi/pulumi/pkg/v3/cmd/pulumi", version: "v3.248.0", minutes: 5 };
const NEWEST_CLI = { ...CLI, version: "v3.280.0" };
const YAML_HOST = { source: "github.com/pulumi/pulumi-yaml/cmd/pulumi-language-yaml", version: "v1.25.0", minutes: 2 };

/** Holds a CLI that came without language hosts, because plugins load quietly only from beside it. */
const LOCAL_BIN = join(ROOT, "node_modules", ".cache", "pulumi-otc-iam");

/** Holds the CLI of `installNewestPulumi`. */
const NEWEST_BIN = `${LOCAL_BIN}-newest`;

async function buildWithGo({ source, version, minutes }: typeof CLI): Promise<string> {
  const name = basename(source);
  const cwd = cacheFolder(`${name}-${version}`);
  const binary = join(cwd, name);
  if (existsSync(binary)) return binary;
  if (!findOnPath("go")) {
    const orPulumi = version === NEWEST_CLI.version ? "" : ", or install Pulumi (https://www.pulumi.com/docs/install/)";
    throw new Error(`${name} ${version} is missing. Install Go to have it built here${orPulumi}.`);
  }
  console.error(`Go builds ${name} ${version} into ${cwd}. This takes about ${minutes} minutes, once.`);
  const go = (title: string, ...args: string[]): Promise<void> => runQuietly("go", args, { title, cwd });
  // `go install` refuses modules with replace directives, hence a module of our own.
  if (!existsSync(join(cwd, "go.mod"))) await go("Preparing", "mod", "init", "build");
  await go("Downloading", "get", "-tool", `${source}@${version}`);
  const stamp = name === "pulumi" ? ` -X github.com/pulumi/pulumi/sdk/v3/go/common/version.Version=${version}` : "";
  const unfinished = `${binary}.${process.pid}`;
  await go("Compiling", "build", "-ldflags", `-s -w${stamp}`, "-o", unfinished, source);
  renameSync(unfinished, binary);
  return binary;
}

function place(binary: string, folder = LOCAL_BIN): void {
  const target = join(folder, basename(binary));
  rmSync(target, { force: true });
  try {
    linkSync(binary, target);
  } catch {
    copyFileSync(binary, target);
  }
}

function placeWithNodeHosts(cli: string, folder: string): void {
  const writeScript = (name: string, command: string): void =>
    writeFileSync(join(folder, name), `#!/bin/sh\nexec ${command} "$@"\n`, { mode: 0o755 });
  place(cli, folder);
  writeScript("pulumi-language-nodejs", 'node "$(dirname "$0")/../../../dist/scripts/tools/language-host.js"');
  writeScript(
    "pulumi-resource-pulumi-nodejs",
    `node "$(node -p 'require.resolve("@pulumi/pulumi/cmd/dynamic-provider")')"`,
  );
}

function pluginFor(cli: string, name: string): string | undefined {
  return [join(dirname(realpathSync(cli)), name), findOnPath(name)].find((path) => path && existsSync(path));
}

function completeCliOnPath(): string | undefined {
  const cli = findOnPath("pulumi");
  return cli && dirname(cli) !== LOCAL_BIN && pluginFor(cli, "pulumi-language-nodejs") ? cli : undefined;
}

/** Makes sure that there is a CLI which can run Node.js programs, and YAML programs if asked. */
export async function installPulumi({ yaml = false } = {}): Promise<void> {
  mkdirSync(LOCAL_BIN, { recursive: true });
  const cli = findOnPath("pulumi") ?? (await buildWithGo(CLI));
  if (yaml) {
    const host = pluginFor(cli, "pulumi-language-yaml") ?? (await buildWithGo(YAML_HOST));
    if (dirname(host) !== LOCAL_BIN && (!completeCliOnPath() || !pluginFor(cli, "pulumi-language-yaml"))) place(host);
  }
  if (completeCliOnPath() || dirname(cli) === LOCAL_BIN) return;
  placeWithNodeHosts(realpathSync(cli), LOCAL_BIN);
}

/** Newer engines answer differently for a resource that they skip, so some tests run a second CLI. */
export async function installNewestPulumi(): Promise<void> {
  mkdirSync(NEWEST_BIN, { recursive: true });
  placeWithNodeHosts(await buildWithGo(NEWEST_CLI), NEWEST_BIN);
}

/** A PATH on which that CLI comes first. */
export const pathWithNewestPulumi = (path: string): string => [NEWEST_BIN, path].join(delimiter);

/** A PATH with the CLI of `installPulumi`. */
function pathWithPulumi(): string {
  const folders = [LOCAL_BIN, process.env.PATH];
  return (completeCliOnPath() ? folders.reverse() : folders).join(delimiter);
}

/** An environment in which Pulumi keeps everything in `folder` and stays off the network. */
export function throwawayBackend(folder: string): Record<string, string> {
  return {
    ...isolatedEnvironment(),
    PATH: pathWithPulumi(),
    PULUMI_BACKEND_URL: pathToFileURL(folder).href,
    PULUMI_HOME: join(folder, "home"),
    PULUMI_CONFIG_PASSPHRASE: "throwaway",
    PULUMI_SKIP_UPDATE_CHECK: "true",
    PULUMI_DISABLE_AUTOMATIC_PLUGIN_ACQUISITION: "true",
  };
}
