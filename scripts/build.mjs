// Installs the locked dependencies if they are missing or out of date, and compiles. It runs before anything is
// compiled, so it is plain JavaScript.
import { execFileSync, execSync } from "node:child_process";
import { chmodSync, existsSync, readFileSync, rmSync } from "node:fs";
import { linkExamples } from "./link-examples.mjs";

const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));
const manifest = readJson("package.json");

function isInstalled(name) {
  const versionIn = (lockfile) => readJson(lockfile).packages[`node_modules/${name}`]?.version;
  const record = "node_modules/.package-lock.json";
  return existsSync(record) && versionIn(record) === versionIn("package-lock.json");
}

// `prepare` mostly follows an install, which may be another package manager's.
const isInstall = process.env.npm_lifecycle_event === "prepare";
const isReady = isInstall
  ? existsSync("node_modules/typescript")
  : Object.keys({ ...manifest.dependencies, ...manifest.devDependencies }).every(isInstalled);
if (!isReady) {
  console.error("Installing dependencies…");
  execSync("npm ci --include=dev --ignore-scripts --no-audit --no-fund --dry-run=false --loglevel=error", {
    stdio: ["ignore", 2, 2],
  });
}

// An install needs the files and not the verdict, which takes half of the time.
const flags = isInstall ? ["--noCheck"] : [];
rmSync("dist", { recursive: true, force: true });
try {
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", ...flags], { stdio: ["ignore", 2, 2] });
} catch {
  process.exit(1);
}
for (const path of Object.values(manifest.bin)) chmodSync(path, 0o755);
try {
  linkExamples();
} catch (error) {
  // Only a clone's examples need the links, which Windows denies to an ordinary user.
  if (!isInstall) throw error;
}
