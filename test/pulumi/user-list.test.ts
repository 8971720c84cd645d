import { readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { listings, signIns } from "../support/helpers";
import { fakeIam, tempFolder } from "../support/resources";
import { LIST_TYPE, Stack } from "../support/stack";

const STACK_FRAME = /^\s+at .*:\d+/m;
const people = (...names) => names.map((name) => ({ name, email: `${name}@example.com` }));
const program = (args = "{}", opts = "{}") => `
  const list = new iam.UserList("list", ${args}, ${opts});
  Object.assign(exports, { names: list.names, added: list.added, removed: list.removed });`;
const summaryIn = (output) => stripVTControlCharacters(output).match(/(?<=^ *UserList ).*/gm) ?? [];
const changedLines = (output) => output.match(/^ *[-+~] +\S.*?(?= *:)/gm).map((line) => line.trim());

test("a plain preview shows the newcomer alone, and dependants see the real list in it", async () => {
  const iam = await fakeIam({ users: people("anchor", "corner", "dune") });
  const stack = await Stack.of(
    `const list = new iam.UserList("list");
     pulumi.all([list.users, list.added]).apply(([users, added]) => console.log("sees", users.map((user) => user.name + "/" + user.passwordExpiresAt).join(), "added", added.join()));`,
    iam.env,
  );
  expect(await stack.pulumi("preview")).toContain("sees anchor/null,corner/null,dune/null added anchor,corner,dune");
  await stack.up();

  iam.users.push(...people("bridge"));
  const preview = await stack.pulumi("preview --diff");
  const fields = [
    "description",
    "domainId",
    "email",
    "enabled",
    "id",
    "links",
    "self",
    "name",
    "passwordExpiresAt",
  ].map((field) => `+ ${field}`);
  expect(changedLines(preview).filter((line) => !fields.includes(line))).toEqual([
    "~ pulumi-nodejs",
    "~ users",
    "+ bridge",
  ]);
  expect(preview).toContain("sees anchor/null,bridge/null,corner/null,dune/null added bridge");
});

test("a plain preview, update and refresh say who joined, left and changed, and otherwise nothing", async () => {
  const iam = await fakeIam({ users: people("anchor", "bridge", "corner") });
  const stack = await Stack.of('new iam.UserList("list");', iam.env);
  expect(summaryIn(await stack.up())).toEqual(["list: 3 joined: anchor, bridge, corner"]);
  expect(summaryIn(await stack.pulumi("up --yes --refresh"))).toEqual([]);

  iam.users = people("bridge", "corner", "<{%bogus%}>");
  iam.users[0].passwordExpiresAt = "2030-01-01T00:00:00Z";
  for (const command of ["preview --color always", "refresh --preview-only", "up --yes --skip-preview"]) {
    expect(summaryIn(await stack.pulumi(command))).toEqual([
      'list: 1 joined: "\\u003c{%bogus%}>"',
      "list: 1 left: anchor",
      "list: 1 changed: bridge (passwordExpiresAt)",
    ]);
  }

  iam.users.push(...people("dune"));
  expect(summaryIn(await stack.pulumi("up --yes --skip-preview --refresh"))).toEqual(["list: 1 joined: dune"]);

  // With new config, Pulumi refreshes in one provider process and updates in another.
  iam.users.push(...people("elm"));
  const reconfigured = await stack.pulumi("up --yes --skip-preview --refresh --config any=value");
  expect(summaryIn(reconfigured)).toEqual(["list: 1 joined: elm"]);
});

test("no change makes no diff: after a rerun, a rotated password, a move and a new version", async () => {
  const iam = await fakeIam();
  const stack = await Stack.of(
    program('{ passwordExpiresWithinDays: 14, include: ["mfa", "accessKeys"], name: undefined }'),
    { ...iam.env, OS_PASSWORD: "" },
  );
  const setPassword = () => stack.pulumi("config set --secret otc-iam:password", iam.credentials.password);
  await setPassword();
  await stack.up();
  await stack.pulumi("preview --expect-no-changes");
  await stack.pulumi("refresh --yes --skip-preview --expect-no-changes");

  iam.credentials.password = "rotated-password";
  await setPassword();
  const moved = join(tempFolder(), "elsewhere");
  renameSync(stack.cwd, moved);
  stack.cwd = moved;
  const manifest = join(moved, "node_modules/pulumi-otc-iam/package.json");
  writeFileSync(manifest, JSON.stringify({ ...JSON.parse(readFileSync(manifest, "utf8")), version: "9.9.9" }));
  await stack.pulumi("preview --expect-no-changes");

  // A refresh is configured from the state, which still has the old password.
  iam.requests.length = 0;
  expect(await stack.failing("refresh --yes --skip-preview")).toContain("refresh --run-program");
  expect(signIns(iam)).toHaveLength(1);
  await stack.pulumi("refresh --yes --skip-preview --run-program --expect-no-changes");
  await stack.pulumi("up --yes --skip-preview --expect-no-changes");
});

test("added and removed cover everything since the last update, whatever refreshes came between, and hold still", async () => {
  const iam = await fakeIam({ users: people("anchor", "bridge") });
  const stack = await Stack.of(program(), iam.env);
  await stack.up();
  expect(await stack.outputs()).toMatchObject({ added: ["anchor", "bridge"], removed: [] });

  iam.users = people("bridge", "corner");
  await stack.up();
  iam.users[0].email = "changed@example.com";
  await stack.up();
  expect(await stack.outputs()).toEqual({ names: ["bridge", "corner"], added: ["corner"], removed: ["anchor"] });

  iam.users = people("corner", "dune");
  expect(await stack.failing("refresh --preview-only --diff --expect-no-changes")).toMatch(/\+ dune/);
  await stack.pulumi("refresh --yes --skip-preview");
  await stack.pulumi("refresh --yes --skip-preview --expect-no-changes");
  await stack.up();
  expect(await stack.outputs()).toEqual({ names: ["corner", "dune"], added: ["dune"], removed: ["bridge"] });
  await stack.pulumi("preview --expect-no-changes");

  iam.users = people("amy", "dune");
  await stack.pulumi("refresh --yes --skip-preview");
  iam.users.push(...people("bea"));
  await stack.pulumi("refresh --yes --skip-preview --run-program");
  iam.users.push(...people("cleo"));
  await stack.up();
  expect(await stack.outputs()).toMatchObject({ added: ["amy", "bea", "cleo"], removed: ["corner"] });
  expect(await stack.pulumi("stack export --show-secrets")).not.toContain(iam.credentials.password);
  expect(stack.transcript).not.toMatch(/fake-(password|token)/);
});

test("destroy needs no credentials and no server, with the program or without even the package", async () => {
  const iam = await fakeIam();
  const stack = await Stack.of(program(), iam.env);
  await stack.up();
  const deployed = JSON.stringify(await stack.json("stack export"));
  await iam.close();
  for (const name of Object.keys(iam.env)) delete stack.env[name];
  await stack.pulumi("destroy --yes --skip-preview --run-program");
  expect(await stack.resources(LIST_TYPE)).toEqual([]);

  await stack.open(deployed);
  expect(await stack.resources(LIST_TYPE)).toHaveLength(1);
  rmSync(join(stack.cwd, "node_modules/pulumi-otc-iam"), { recursive: true });
  await stack.pulumi("destroy --yes --skip-preview");
  expect(await stack.resources(LIST_TYPE)).toEqual([]);
});

test("an inline credential stays out of the state, and a refresh without it keeps the list", async () => {
  const [iam, other] = [await fakeIam({ users: people("anchor") }), await fakeIam()];
  const stack = await Stack.of(program(`{ connection: ${JSON.stringify(iam.connection)} }`), other.env);
  await stack.pulumi("up --yes --diff --debug");
  expect(stack.transcript).toMatch(/GET http:\S+\/v3\/users 200 \d+ ms/);
  await stack.pulumi("stack export --show-secrets");

  iam.users.push(...people("bridge"));
  expect(await stack.pulumi("refresh --yes --skip-preview --expect-no-changes")).toContain("was not refreshed");
  expect(other.requests).toEqual([]);

  iam.users.pop();
  iam.credentials.password = "fake-password-rotated";
  stack.write(
    program(
      `{ connection: { ...${JSON.stringify(iam.connection)}, password: pulumi.secret("fake-password-rotated") } }`,
    ),
  );
  await stack.pulumi("preview --expect-no-changes");
  expect(stack.transcript).not.toMatch(/fake-(password|token)/);
});

test("a refresh follows an inline agency, and refuses credentials of another account", async () => {
  const [iam, other] = [await fakeIam({ users: [] }), await fakeIam()];
  const { agencyName, agencyDomainName, agencyDomainId: domainId, accessKey, secretKey } = iam.credentials;
  const env = { OS_AUTH_URL: iam.authUrl, OS_ACCESS_KEY: accessKey, OS_SECRET_KEY: secretKey };
  const stack = await Stack.of(program(JSON.stringify({ connection: { agencyName, agencyDomainName } })), env);
  await stack.up();
  iam.users.push({ name: "customer", domainId });
  expect(await stack.pulumi("refresh --yes --skip-preview --diff")).toContain("+ customer");

  Object.assign(stack.env, { OS_AUTH_URL: other.authUrl, OS_SECRET_KEY: other.credentials.secretKey });
  const output = await stack.failing("refresh --yes --skip-preview");
  expect(output).toContain("another endpoint or account");
  expect(output).not.toMatch(STACK_FRAME);
  expect(listings(other)).toEqual([]);
  expect(await stack.pulumi("stack export --show-secrets")).not.toContain(secretKey);
});

test("neither additionalSecretOutputs nor a secret filter leaves a name or an email readable", async () => {
  const iam = await fakeIam({ users: people("hidden-a") });
  const programOf = (opts, filter) => `
    const lists = [new iam.UserList("option", { excludeNames: ["hidden-x"] }, ${opts}), new iam.UserList("filter", { excludeNames: [${filter}] })];
    exports.lists = lists.map(({ names, added, removed }) => ({ names, added, removed }));`;
  const stack = await Stack.of(programOf("{}", '"hidden-x"'), iam.env);
  await stack.up();
  await stack.write(programOf('{ additionalSecretOutputs: ["users"] }', 'pulumi.secret("hidden-x")')).up();

  stack.transcript = "";
  await stack.pulumi("stack export");
  for (const command of ["up --yes --diff", "refresh --yes --diff"]) {
    iam.users = people(`hidden-${command[0]}`);
    await stack.pulumi(command);
    await stack.pulumi("stack export");
  }
  await stack.pulumi("up --yes --skip-preview --diff");
  expect(stack.transcript).not.toContain("hidden-");
  expect(new Set(summaryIn(stack.transcript))).toEqual(
    new Set(["option", "filter"].flatMap((list) => [`${list}: 1 joined`, `${list}: 1 left`])),
  );
  expect((await stack.outputs()).lists).toEqual(
    Array(2).fill({ names: ["hidden-r"], added: ["hidden-r"], removed: ["hidden-u"] }),
  );
});

test("odd names survive the state", async () => {
  const names = ["4dabf18193072939515e22adb298388d", "__proto__", "__provider", "a.b[0]", "twin", "twin", "é"];
  const iam = await fakeIam({ users: names.map((name, id) => ({ name, id: `${id}` })) });
  const stack = await Stack.of(program(), iam.env);
  await stack.up();
  expect((await stack.outputs()).names).toEqual(names);
  await stack.pulumi("preview --refresh --expect-no-changes");
});

test("what waits for a new resource makes no request at preview, and reads after it in an update", async () => {
  const iam = await fakeIam({ users: people("anchor") });
  const stack = await Stack.of(
    `const first = new pulumi.dynamic.Resource({ create: async () => ({ id: "anchor" }) }, "first", {});
     exports.byName = new iam.UserList("by-name", { name: first.id }).added;
     exports.after = new iam.UserList("after", {}, { dependsOn: first }).names;
     exports.called = iam.getUsersOutput({}, { dependsOn: first }).names;`,
    iam.env,
  );
  await stack.pulumi("preview");
  expect(iam.requests).toEqual([]);
  await stack.up();
  expect(await stack.outputs()).toEqual({ byName: ["anchor"], after: ["anchor"], called: ["anchor"] });
  expect(signIns(iam)).toHaveLength(1);
});

test("a failure of a list or a function is a sentence without stack frames, and changes nothing", async () => {
  const iam = await fakeIam();
  const stack = await Stack.of(program(), iam.env);
  await stack.up();
  iam.intercept = ({ path }) => (path === "/v3/users" ? { status: 403 } : undefined);
  for (const failing of [
    program(),
    "exports.names = iam.getUsers().then(({ names }) => names);",
    'new pulumi.ComponentResource("a:b:C", "c", { names: iam.getUsersOutput().names }).registerOutputs({ names: iam.getUsersOutput().names });',
  ]) {
    const output = await stack.write(failing).failing("up --yes --skip-preview");
    expect(output).toContain("Security Administrator");
    expect(output).not.toMatch(STACK_FRAME);
    expect(Object.keys((await stack.resources(LIST_TYPE))[0].outputs.users)).toHaveLength(12);
  }
});

test("another provider's config signs in, and a credential that is no secret draws a warning", async () => {
  const iam = await fakeIam({ users: people("anchor") });
  iam.credentials.password = "0012345";
  const stack = await Stack.of(program());
  await stack.pulumi(
    "config set-all",
    ...Object.entries(iam.connection).map(([key, value]) => `--plaintext=opentelekomcloud:${key}=${value}`),
  );
  expect(await stack.up()).toContain("pulumi config set --secret opentelekomcloud:password");
  await stack.pulumi("refresh --yes --skip-preview --expect-no-changes");
});
