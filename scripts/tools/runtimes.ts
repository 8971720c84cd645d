// Other runtimes and tools that users have, from their makers' npm packages.
import { existsSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { digest } from "../../provider/iam/text";
import { cacheFolder, runStep } from "./machine";

const { platform, arch } = process;
// The packages `node` and `bun` get their binaries from these, by an install script.
const PACKAGES = {
  node20: `npm:node-${platform}-${arch}@20`,
  node24: `npm:node-${platform}-${arch}@24`,
  node26: `npm:node-${platform}-${arch}@26`,
  bun: `npm:@oven/bun-${platform}-${arch === "arm64" ? "aarch64" : arch}@1`,
  npm: "12",
  esbuild: "0.28",
};

export type Runtime = keyof typeof PACKAGES;

/** Installs them all once, and returns the folder that has them. */
export function installRuntimes(): string {
  const cwd = cacheFolder(`runtimes-${digest(PACKAGES).slice(0, 8)}`);
  const done = join(cwd, "installed");
  if (!existsSync(done)) {
    console.error(`Installing ${Object.keys(PACKAGES).join(", ")} into ${cwd}. This happens once.`);
    writeFileSync(join(cwd, "package.json"), JSON.stringify({ dependencies: PACKAGES }));
    const flags = ["--no-audit", "--no-fund", "--ignore-scripts", "--no-bin-links", "--loglevel=error"];
    runStep("npm", ["install", ...flags], { cwd });
    writeFileSync(done, "");
  }
  return join(cwd, "node_modules");
}

export const binOf = (runtime: Runtime): string => join(installRuntimes(), runtime, "bin");

/** A PATH on which `runtime` comes first. */
export const pathWith = (runtime: Runtime, path = process.env.PATH): string => [binOf(runtime), path].join(delimiter);

const { peerDependencies } = require("pulumi-otc-iam/package.json") as { peerDependencies: Record<string, string> };

/** The two ends of the supported range. */
export const ENDS: Record<string, { node: Runtime; sdk: string }> = {
  oldest: { node: "node20", sdk: `@pulumi/pulumi@${peerDependencies["@pulumi/pulumi"]?.replace("^", "")}` },
  newest: { node: "node24", sdk: "@pulumi/pulumi@latest" },
};
