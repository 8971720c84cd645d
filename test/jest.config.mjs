import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, URL } from "node:url";
import { linkExamples } from "../scripts/link-examples.mjs";

linkExamples();

// Far from UTC and off by a part of an hour, so that a time read as local cannot pass.
process.env.TZ = "Pacific/Chatham";

// For what the workers make once and share.
const runFolder = mkdtempSync(join(tmpdir(), "otc-iam-run-"));
process.env.TEST_RUN_FOLDER = runFolder;
process.on("exit", () => rmSync(runFolder, { recursive: true, force: true }));

const project = (displayName, testMatch, timeout) => ({
  displayName,
  testMatch,
  rootDir: fileURLToPath(new URL("..", import.meta.url)),
  roots: ["<rootDir>/test", "<rootDir>/examples"],
  transform: { "\\.ts$": ["ts-jest", { diagnostics: false }] },
  setupFilesAfterEnv: ["<rootDir>/test/support/setup.ts"],
  globals: { TEST_TIMEOUT_MS: timeout },
});

export default {
  // Tests often wait for a server or an install, so three keep two cores busy.
  maxWorkers: 3,
  projects: [
    project("unit", ["**/test/unit/**/*.test.ts", "**/examples/**/*.test.ts"], 120_000),
    ...["pulumi", "keystone", "package"].map((name) => project(name, [`**/test/${name}/*.test.ts`], 600_000)),
  ],
};
