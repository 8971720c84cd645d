import js from "@eslint/js";
import ts from "typescript-eslint";

const forbidImports = (files, group, message) => ({
  files,
  rules: { "no-restricted-imports": ["error", { patterns: [{ group, message }] }] },
});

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
  forbidImports(["provider/**"], ["**/sdk/**"], "Imports run from sdk to provider."),
  forbidImports(
    ["provider/iam/**"],
    ["@pulumi/*", "**/sdk/**", "**/plugin/*", "**/dynamic/*", "**/report"],
    "The IAM client stands alone.",
  ),
];
