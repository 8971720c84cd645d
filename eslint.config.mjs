import js from "@eslint/js";
import { createNodeResolver, importX } from "eslint-plugin-import-x";
import ts from "typescript-eslint";

const iam = (...paths) => paths.map((path) => `provider/iam/${path}`);
const SERVERS = iam("directory/otc", "directory/keystone");

/** From the top. A level imports only from those below it. */
const LEVELS = [
  ["sdk", "cli"],
  ["provider/dynamic", "provider/plugin", "provider/reminders"],
  ["provider/report"],
  iam("check", "compare"),
  iam("audit"),
  iam("users", "delegations"),
  iam("directory"),
  iam("client"),
  iam("settings", "auth", "http"),
  iam("schema"),
];

/** Nothing in `target` may import from `from`. */
const ZONES = [
  ...LEVELS.slice(1).map((target, index) => ({ target, from: LEVELS.slice(0, index + 1).flat() })),
  { target: "provider/iam/*.ts", from: LEVELS.flat() },
  { target: "cli", from: ["sdk", "provider/dynamic", "provider/plugin"] },
  // A stack that only lists users loads none of the reminders.
  {
    target: ["sdk/!(reminders.ts)", "sdk/testing", "cli", "provider/dynamic", "provider/plugin"],
    from: "provider/reminders",
  },
  { target: LEVELS.slice(0, 6).flat(), from: SERVERS },
  { target: SERVERS[0], from: SERVERS[1] },
  { target: SERVERS[1], from: SERVERS[0] },
];

export default [
  { ignores: ["dist"] },
  js.configs.recommended,
  ...ts.configs.recommended,
  // Modules that not every run needs are loaded with require.
  { rules: { "@typescript-eslint/no-require-imports": "off" } },
  { files: ["**/*.mjs"], languageOptions: { globals: { console: "readonly", process: "readonly" } } },
  {
    files: ["{sdk,cli,provider,scripts,bench}/**/*.ts"],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-floating-promises": "error",
      "@typescript-eslint/no-misused-promises": "error",
    },
  },
  {
    files: ["{sdk,cli,provider,scripts,bench}/**/*.ts"],
    plugins: { "import-x": importX },
    settings: {
      "import-x/extensions": [".ts"],
      "import-x/parsers": { "@typescript-eslint/parser": [".ts"] },
      "import-x/resolver-next": [createNodeResolver({ extensions: [".ts", ".js"] })],
    },
    rules: {
      "import-x/no-cycle": ["error", { commonjs: true, ignoreExternal: true }],
      "import-x/no-restricted-paths": ["error", { zones: ZONES }],
    },
  },
  {
    files: ["{cli,provider/iam,provider/report}/**"],
    rules: {
      "no-restricted-imports": [
        "error",
        { patterns: [{ group: ["@pulumi/*"], message: "This runs without Pulumi." }] },
      ],
    },
  },
];
