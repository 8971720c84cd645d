import js from "@eslint/js";
import { createNodeResolver, importX } from "eslint-plugin-import-x";
import ts from "typescript-eslint";

const iam = (...paths) => paths.map((path) => `provider/iam/${path}`);
const RULES_AND_FILTERS = iam("audit", "check.ts", "facts.ts", "filter.ts", "groups.ts", "roles.ts", "users.ts");
const SERVERS = iam("directory/otc", "directory/keystone");

/** Imports run downwards: nothing in `target` may import from `from`. */
const LAYERS = [
  { target: "provider", from: ["sdk", "cli"] },
  { target: "cli", from: ["sdk", "provider/dynamic", "provider/plugin"] },
  { target: ["provider/iam", "provider/report"], from: ["provider/dynamic", "provider/plugin"] },
  { target: "provider/iam", from: "provider/report" },
  { target: iam("directory", "settings", "auth", "http", "schema"), from: RULES_AND_FILTERS },
  { target: iam("settings", "auth", "http", "schema"), from: iam("directory") },
  {
    target: [...RULES_AND_FILTERS, "sdk", "cli", "provider/dynamic", "provider/plugin", "provider/report"],
    from: SERVERS,
  },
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
      "import-x/no-restricted-paths": ["error", { zones: LAYERS }],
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
