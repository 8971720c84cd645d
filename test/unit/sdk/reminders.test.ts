// The snapshot is the report of `pulumi-otc-iam/reminders`. An addition updates it (`jest -u`); nothing in it may go or narrow.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import manifest from "../../../package.json";
import { storedProvider } from "../../../provider/reminders/stored-provider";
import { ROOT } from "../../../scripts/tools/machine";
import { day, person } from "../../support/office";
import { fakeIam, succeed } from "../../support/resources";

const DECLARATIONS = [manifest.exports["./reminders"].types, "./dist/provider/reminders/types.d.ts"].map((path) =>
  ts.createSourceFile(path, readFileSync(join(ROOT, path), "utf8"), ts.ScriptTarget.Latest, true),
);

test("the declarations", () => {
  const printer = ts.createPrinter({ removeComments: true });
  const report = DECLARATIONS.map((file) => `// ${file.fileName}\n${printer.printFile(file)}`).join("\n");
  expect(report).not.toMatch(/\bany\b|zod/);
  expect(report).toMatchSnapshot();
});

test("every name and member has JSDoc, and is in the reference", () => {
  const named = DECLARATIONS.flatMap(({ statements }) => statements.filter(({ name }) => name));
  const members = named.flatMap((node) => node.members?.filter(({ name }) => name) ?? []);
  const page = readFileSync(join(ROOT, "docs/reminders.md"), "utf8")
    .match(/`[^`\n]+`/g)
    .join();
  expect(members.length).toBeGreaterThan(30);
  expect([...named, ...members].filter(({ jsDoc }) => !jsDoc).map(({ name }) => name.text)).toEqual([]);
  expect(members.map(({ name }) => name.text).filter((name) => !new RegExp(`\\b${name}\\b`).test(page))).toEqual([]);
});

test("the stored text, and the providers that it calls", () => {
  const providers = Object.keys(require("pulumi-otc-iam/reminders/provider")).sort();
  expect(providers.map(storedProvider)).toMatchSnapshot();
});

test("an ES module can use it under mocks, where nothing is sent, and the main entry loads none of it", async () => {
  const { connection } = await fakeIam({ users: [person("amy", 7, { id: "1" })] });
  const program = `
    import { createRequire } from "node:module";
    import { runtime } from "@pulumi/pulumi";
    import { UserList } from "pulumi-otc-iam";
    const loaded = Object.keys(createRequire(process.cwd() + "/").cache).filter((path) => /dist.*reminders/.test(path));
    const { PasswordReminders } = await import("pulumi-otc-iam/reminders");
    await runtime.setMocks({ newResource: ({ name, inputs }) => ({ id: name, state: inputs }) });
    const mail = { smtpUrl: "smtp://127.0.0.1", from: "iam@example.com" };
    const args = { connection: ${JSON.stringify(connection)}, asOf: new Date("${day(0)}"), mail, upgradesExample: true };
    new PasswordReminders("reminders", args).unreached.apply((users) => console.log(JSON.stringify([loaded, users])));`;
  const { stdout } = await succeed("node", ["--input-type=module", "--eval", program], { cwd: ROOT });
  const amy = { id: "1", name: "amy", domainId: expect.any(String), stage: 7, expiresAt: "2026-12-27T00:00:00Z" };
  expect(JSON.parse(stdout.split("\n").find((line) => line.startsWith("[")))).toEqual([
    [],
    [{ ...amy, reason: "notSent" }],
  ]);
});
