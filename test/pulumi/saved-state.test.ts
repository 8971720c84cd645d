// Each file in fixtures/state was written by a release and is never edited. Every later one must open them all.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { FORMAT_VERSION } from "../../provider/dynamic/state";
import { STORED_PROVIDER } from "../../provider/dynamic/stored-provider";
import accountOfFixtures from "../fixtures/state-users.json";
import { fakeIam } from "../support/resources";
import { LIST_TYPE, Stack } from "../support/stack";

const FOLDER = join(__dirname, "../fixtures/state");
// The state holds a digest of the endpoint, so the port is part of the fixture.
const PORT = 15_357;
const PROGRAM = `
  const asOf = "2027-01-01T00:00:00Z";
  const full = new iam.UserList("full", { include: ["groups", "mfa", "accessKeys", "lastLogin"], connection: { maxRetries: 1 } });
  const secret = new iam.UserList("secret", { passwordExpiresWithinDays: 14, asOf }, { additionalSecretOutputs: ["users"] });
  const inline = new iam.UserList("inline", { name: "dba", connection: { password: process.env.OS_PASSWORD } });
  Object.assign(exports, { added: full.added, secret: secret.names, inline: inline.names });`;

async function start() {
  const iam = await fakeIam({ port: PORT, users: JSON.parse(JSON.stringify(accountOfFixtures)) });
  return { iam, stack: await Stack.of(PROGRAM, iam.env) };
}

test("the current format has a saved state (SAVE_STATE=1 writes a missing one)", async () => {
  const path = join(FOLDER, `format-${FORMAT_VERSION}.json`);
  if (process.env.SAVE_STATE && !existsSync(path)) {
    const { stack } = await start();
    await stack.up();
    const state = await stack.json("stack export");
    for (const resource of state.deployment.resources) {
      delete resource.sourcePosition;
      delete resource.stackTrace;
    }
    writeFileSync(path, `${JSON.stringify(state, null, 2)}\n`);
  }
  const lists = JSON.parse(readFileSync(path, "utf8")).deployment.resources.filter(({ type }) => type === LIST_TYPE);
  expect(lists.map(({ outputs }) => [outputs.formatVersion, outputs.__provider])).toEqual(
    Array(3).fill([FORMAT_VERSION, STORED_PROVIDER]),
  );
  expect(STORED_PROVIDER.length).toBeLessThan(512);
});

test.each(readdirSync(FOLDER))("%s previews unchanged, refreshes and is destroyed", async (name) => {
  const { iam, stack } = await start();
  await stack.open(readFileSync(join(FOLDER, name), "utf8"));
  expect(await stack.pulumi("preview --expect-no-changes")).not.toMatch(/diff:|Diagnostics/);
  await stack.pulumi("refresh --yes --skip-preview --expect-no-changes");
  iam.users.push({ name: "newcomer" });
  await stack.pulumi("up --yes --skip-preview --refresh");
  expect(await stack.outputs()).toEqual({
    added: ["newcomer"],
    secret: ["dba", "dev-backend", "ops-oncall"],
    inline: ["dba"],
  });
  await stack.pulumi("destroy --yes --skip-preview");
  expect(await stack.resources(LIST_TYPE)).toEqual([]);
});

test("a state from a later release is refused", async () => {
  const { stack } = await start();
  await stack.open(
    readFileSync(join(FOLDER, "format-1.json"), "utf8").replaceAll('"formatVersion": 1', '"formatVersion": 999'),
  );
  expect(await stack.failing("preview")).toContain("Upgrade the package");
});
