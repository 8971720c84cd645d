import { fileURLToPath, URL } from "node:url";

// Far from UTC and off by a part of an hour, so that a time read as local cannot pass.
process.env.TZ = "Pacific/Chatham";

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
  maxWorkers: 2,
  projects: [
    project("unit", ["**/test/unit/*.test.ts", "**/examples/**/*.test.ts"], 120_000),
    project("engine", ["**/test/engine/*.test.ts"], 600_000),
  ],
};
