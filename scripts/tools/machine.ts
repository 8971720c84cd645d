import { spawnSync, type SpawnSyncOptions } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { devNull, homedir } from "node:os";
import { delimiter, dirname, join } from "node:path";

export const ROOT = dirname(require.resolve("pulumi-otc-iam/package.json"));

/** A folder outside the checkout for tools that take minutes to build. */
export function cacheFolder(name: string): string {
  const folder = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "pulumi-otc-iam", name);
  mkdirSync(folder, { recursive: true });
  return folder;
}

export function findOnPath(command: string): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  return folders.map((folder) => join(folder, command)).find((path) => existsSync(path));
}

/** Runs a set-up step with its output on stderr. */
export function runStep(command: string, args: string[], options: SpawnSyncOptions = {}): void {
  const { status, error } = spawnSync(command, args, { stdio: ["ignore", 2, 2], ...options });
  if (status !== 0) throw new Error(`${command} ${args.join(" ")} failed${error ? `: ${error.message}` : ""}.`);
}

/** The environment without anything that could lead to a real cloud, a proxy or a real Pulumi backend. */
export function isolatedEnvironment(): Record<string, string> {
  const kept = Object.entries(process.env).filter(([name]) => !/^(OS_|PULUMI_|(https?|all|no)_proxy$)/i.test(name));
  return {
    ...(Object.fromEntries(kept) as Record<string, string>),
    OS_CLIENT_CONFIG_FILE: devNull,
    OS_CLIENT_SECURE_FILE: devNull,
    OS_CLIENT_VENDOR_FILE: devNull,
  };
}

export function runMain(main: () => Promise<void> | void): void {
  Promise.resolve()
    .then(main)
    .catch((error: Error) => {
      console.error(`\n${error.message}`);
      process.exitCode = 1;
    });
}
