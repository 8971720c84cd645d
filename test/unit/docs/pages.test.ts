import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";
import { RULES } from "../../../provider/iam/schema/audit";
import { queryShape } from "../../../provider/iam/schema/query";
import { userSchema } from "../../../provider/iam/schema/user";
import { VARIABLES } from "../../../provider/iam/settings/environment";
import { ROOT } from "../../../scripts/tools/machine";
import { fakeIam, run, succeed, tempFolder } from "../../support/resources";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const under = (folder, end) =>
  readdirSync(join(ROOT, folder), { recursive: true })
    .filter((name) => name.endsWith(end) && !name.includes("node_modules"))
    .map((name) => join(folder, name));
const PAGES = ["README.md", ...under("docs", ".md"), ...under("examples", ".md")];

test("the docs' code and the examples compile in strict mode", () => {
  const snippets = new Map(
    PAGES.flatMap((page) =>
      [...read(page).matchAll(/^```ts\n([^]*?)^```/gm)].map(([, code], index) => [
        join(ROOT, `${page}.${index}.mts`),
        code,
      ]),
    ),
  );
  const options = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    rootDir: ROOT,
    module: ts.ModuleKind.Node16,
    target: ts.ScriptTarget.ES2022,
  };
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => snippets.get(path) ?? ts.sys.readFile(path);
  const program = ts.createProgram(
    [...snippets.keys(), ...under("examples", ".ts").map((path) => join(ROOT, path))],
    options,
    host,
  );
  expect(snippets.size).toBeGreaterThan(10);
  expect(ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), host)).toBe("");
});

test.each([
  [
    "docs/reference.md",
    [...Object.keys(queryShape), ...Object.keys(userSchema.shape).filter((key) => key !== "links")],
  ],
  ["docs/access-review.md", RULES],
  ["docs/sign-in.md", Object.entries(VARIABLES).flat(2)],
  ["docs/errors.md", read("provider/iam/errors.ts").match(/(?<=\| ")[A-Z_]+/g)],
])("%s leaves no name out", (page, names) => {
  expect(names.filter((name) => !read(page).includes(`\`${name}\``))).toEqual([]);
});

test("every relative link leads to a file, and to a heading in it", () => {
  const links = PAGES.flatMap((page) =>
    [...read(page).matchAll(/]\((?!http)([^)#]*)#?([^)]*)/g)].map(([, path, anchor]) => [
      path ? join(dirname(page), path) : page,
      anchor,
    ]),
  );
  const anchorsIn = (path) =>
    read(path)
      .match(/^#+ .*/gm)
      .map((heading) =>
        heading
          .replace(/^#+ |[^\w -]/g, "")
          .replaceAll(" ", "-")
          .toLowerCase(),
      );
  expect(links.length).toBeGreaterThan(10);
  expect(
    links.filter(([path, anchor]) => !existsSync(join(ROOT, path)) || (anchor && !anchorsIn(path).includes(anchor))),
  ).toEqual([]);
});

test("the recipe for customers writes one report, or names the customer that cannot be read", async () => {
  const [, recipe] = /### How do I review all[^]*?```ts\n([^]*?)```/.exec(read("docs/access-review.md"));
  const report = join(tempFolder(), "customers.html");
  const { outputText } = ts.transpileModule(recipe.replace("customers.html", report), {
    compilerOptions: { target: "esnext" },
  });
  const iam = await fakeIam();
  Object.assign(iam.credentials, { agencyName: "auditor", agencyDomainName: "OTC-EU-DE-0001" });
  iam.users.push({ name: "customer", domainId: iam.credentials.agencyDomainId });
  const review = () =>
    run("node", ["--input-type=module", "--eval", outputText], { cwd: ROOT, env: { ...process.env, ...iam.env } });
  expect(await review()).toMatchObject({
    code: 1,
    output: expect.stringContaining("OTC-EU-DE-0002 could not be reviewed"),
  });
  expect(existsSync(report)).toBe(false);

  iam.intercept = ({ body }) =>
    void (iam.credentials.agencyDomainName = /OTC-EU-DE-\d+/.exec(body)?.[0] ?? iam.credentials.agencyDomainName);
  expect((await review()).code).toBe(0);
  expect(readFileSync(report, "utf8")).toMatch(/OTC-EU-DE-0001, id[^]*OTC-EU-DE-0002, id/);
});

test("the recipe for feeding other resources makes one for each user, under mocks", async () => {
  const [, recipe] = /## One resource for each user[^]*?```ts\n([^]*?)```/.exec(read("examples/README.md"));
  const mocks = `
    import { runtime } from "@pulumi/pulumi";
    await runtime.setMocks({
      newResource: ({ type, name, inputs }) => (console.log(JSON.stringify({ type, ...inputs })), { id: name, state: inputs }),
    });`;
  const { env } = await fakeIam({
    users: [
      { name: "dev-amy", id: "1" },
      { name: "dev-gone", id: "2", enabled: false },
      { name: "ops-bea", id: "3" },
      { name: "dev-cleo", id: "4" },
    ],
  });
  const options = { cwd: ROOT, env: { ...process.env, ...env } };
  const { stdout } = await succeed("node", ["--input-type=module", "--eval", mocks + recipe], options);
  const membership = { type: "openstack:identity/userMembershipV3:UserMembershipV3", groupId: "developers" };
  expect(
    stdout
      .trim()
      .split("\n")
      .sort()
      .map((line) => JSON.parse(line)),
  ).toEqual([
    { type: "openstack:identity/groupV3:GroupV3" },
    { ...membership, userId: "1" },
    { ...membership, userId: "4" },
  ]);
});
