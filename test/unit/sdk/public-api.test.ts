// The snapshot is the report of the public API. An addition updates it (`jest -u`); nothing in it may go or narrow.
import { readFileSync } from "node:fs";
import { join, relative } from "node:path";
import ts from "typescript";
import manifest from "../../../package.json";
import { VARIABLES } from "../../../provider/iam/settings/environment";
import { CONFIG_KEYS } from "../../../provider/iam/settings/stack-config";
import { packageSchema } from "../../../provider/plugin/schema";
import { ROOT } from "../../../scripts/tools/machine";
import { succeed } from "../../support/resources";

const entries = [".", "./testing", "./reminders"].map((path) => join(ROOT, manifest.exports[path].types));
const program = ts.createProgram(entries, { module: ts.ModuleKind.Node16, types: [] });
const files = program.getSourceFiles().filter(({ fileName }) => !fileName.includes("node_modules"));
const checker = program.getTypeChecker();
const exported = entries
  .flatMap((entry) => checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry))))
  .map((symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol));

test("the declarations", () => {
  const printer = ts.createPrinter({ removeComments: true });
  const report = files
    .map((file) => `// ${relative(ROOT, file.fileName)}\n${printer.printFile(file)}`)
    .sort()
    .join("\n");
  expect(report).not.toMatch(/\bany\b|zod/);
  expect(report).toMatchSnapshot();
});

test("import paths, commands, config keys and variables", () => {
  const provider = Object.keys(require("pulumi-otc-iam/provider"));
  expect({
    paths: Object.keys(manifest.exports),
    bin: Object.keys(manifest.bin),
    provider,
    CONFIG_KEYS,
    VARIABLES,
  }).toMatchSnapshot();
});

test("the plugin's schema", () => {
  const prose = ["description", "version"];
  const schema = JSON.stringify(packageSchema(), (key, value) =>
    prose.includes(key) && typeof value === "string" ? undefined : value,
  );
  expect(JSON.parse(schema)).toMatchSnapshot();
});

test("every public name and member has JSDoc", () => {
  const members = exported
    .flatMap((symbol) => [...(symbol.members?.values() ?? [])])
    .filter(({ flags }) => flags & (ts.SymbolFlags.Property | ts.SymbolFlags.Method));
  const undocumented = [...exported, ...members].filter(
    (symbol) => symbol.getDocumentationComment(checker).length === 0,
  );
  expect(members.length).toBeGreaterThan(100);
  expect(undocumented.map(({ name }) => name)).toEqual([]);
});

test("sdk/types.ts is what `npm run generate` makes of the schemas", async () => {
  const { stdout } = await succeed("node", ["dist/scripts/generate-types.js", "--print"], { cwd: ROOT });
  expect(readFileSync(join(ROOT, "sdk/types.ts"), "utf8")).toBe(stdout);
});
