import { join } from "node:path";
import { ROOT } from "../../scripts/tools/machine";
import { run } from "./resources";

export const CLI = join(ROOT, "dist/cli/main.js");

/** Runs the built command. `words` is split at spaces, and `extra` is not. */
export function otcIam(env, words, ...extra) {
  return run(CLI, [...words.split(" ").filter(Boolean), ...extra], { env: { ...process.env, ...env } });
}
