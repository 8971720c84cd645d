// The commands of docs/first-review.md as a reader types them, with the packed package. This reaches the npm registry and PyPI.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { installPython, startKeystone } from "../../scripts/tools/keystone";
import { inDays } from "../support/helpers";
import { describeWithLdap, openrcOf } from "../support/keystone";
import { ACCOUNT, load } from "../support/keystone-widenings";
import { packed } from "../support/package";
import { eachBlockOf, read, typed } from "../support/pages";
import { fakeIam, run, tempFolder } from "../support/resources";
import { account, useFor, userOf } from "../support/widenings";

const [
  install,
  onCloud,
  onKeystone,
  check,
  review,
  propose,
  save,
  commit,
  pipeline,
  compare,
  proposeAgain,
  saveAgain,
  ...unrun
] = eachBlockOf(read("docs/first-review.md"));

/** Follows the page. `threeMonths` makes `dev` an administrator, and gives a role to the three members of `developers`. */
async function follow({ signIn, values, adminEnv = {}, threeMonths }) {
  expect(unrun).toEqual([]);
  const home = tempFolder({ gitconfig: "[user]\nname = Reader\nemail = reader@example.com\n" });
  const folder = join(home, "review");
  const own = { ...values, "~/review": folder, "/path/to/pulumi-otc-iam-1.3.0.tgz": (await packed()).tarball };
  const settings = {
    GIT_CONFIG_GLOBAL: join(home, "gitconfig"),
    npm_config_prefer_offline: "true",
    npm_config_audit: "false",
  };
  async function type(commands, code, { cwd = folder, env = process.env } = {}) {
    const result = await run("sh", ["-ec", typed(commands, own)], { cwd, env: { ...env, ...settings } });
    expect({ commands, ...result }).toMatchObject({ code });
    return result;
  }
  // Each block gets a new shell, where the reader keeps one.
  const inShell = (commands, code) => type(`. ./review.env\n${commands}`, code);
  const file = (name) => readFileSync(join(folder, name), "utf8");
  const giveReasons = () =>
    writeFileSync(join(folder, "review.yaml"), file("review.yaml").replaceAll('reason: ""', "reason: Known"));
  // The reader goes on after an audit with findings.
  const goingOn = (commands) => commands.replace(/--format json > \w+\.json$/m, "$& || test $? = 1");
  // Only an install may go through the machine's proxy.
  const online = { env: globalThis.MACHINE_ENVIRONMENT };
  const [cleanInstall, job] = pipeline.split(/(?<=^npm ci.*\n)/m);

  await type(install, 0, { ...online, cwd: home });
  await type(signIn, 0, { env: { ...process.env, ...adminEnv } });
  await type(check, 0);
  await inShell(review, 1);
  expect(file("review.html")).toContain("<h2>Administrators</h2>");

  await inShell(propose, 1);
  expect((await inShell("./gate", 2)).output).toMatch(
    /review.yaml, line \d+, the exemption for ".*": reason: is empty/,
  );
  giveReasons();
  expect((await inShell(goingOn(save), 0)).stdout).toContain("No findings");
  await inShell(`${commit}git check-ignore review.env`, 0);
  await type(cleanInstall, 0, online);
  expect((await inShell(job, 0)).output).not.toContain("warning");

  await threeMonths();
  expect((await inShell(job, 1)).stdout).toMatch(/New administrators\n.*\ndev /);
  const { stdout } = await inShell(goingOn(compare), 1);
  expect(stdout).toMatch(/^New administrators\n.*\ndev +Administrator: was no, now yes/);
  expect(stdout.match(/^3 members of "developers" .* Gained the role/gm)).toHaveLength(1);
  expect(file("review.html")).toMatch(/<\/h1>\s*<p class="headline">.*1 new administrator: &#34;dev&#34;/);
  const markdown = await inShell("npx otc-iam diff approved.json today.json --format markdown", 1);
  expect(markdown.stdout).toMatch(/^# .*\n\n\*\*1 new administrator: "dev"/);

  await inShell(proposeAgain, 0);
  giveReasons();
  await inShell(goingOn(saveAgain), 0);
}

test("the walk-through leads from an empty folder to a green gate, and to the new administrator, on the fake", async () => {
  const iam = await fakeIam(account());
  iam.users.push(...["cleo", "dan"].map((name) => ({ name, groups: ["developers"] })));
  useFor(iam, new Date());
  await follow({
    signIn: onCloud,
    values: {
      "OS_REGION_NAME=eu-de": `OS_AUTH_URL=${iam.env.OS_AUTH_URL}`,
      "your-access-key": iam.credentials.accessKey,
      "your-secret-key": iam.credentials.secretKey,
    },
    threeMonths() {
      useFor(iam, inDays(90));
      iam.groupRoles.developers.push({ name: "Storage", actions: ["obs:*:*"] });
      userOf(iam, "dev").roles = [{ name: "te_admin" }];
    },
  });
});

describeWithLdap("on Keystone", () => {
  let keystone;
  beforeAll(async () => (keystone = await startKeystone("loadable")));
  afterAll(() => keystone?.stop());

  test("the walk-through leads from an empty folder to a green gate, and to the new administrator", async () => {
    const client = installPython("openstackclient-10.5.0", ["python-openstackclient==10.5.0"]);
    const members = ["amy", "bea", "dev"];
    const api = await load(keystone, {
      users: ACCOUNT.users.map((user) => ({ ...user, expiresInDays: 30 })),
      groups: ACCOUNT.groups.map((group) => (group.id === "developers" ? { ...group, members } : group)),
    });
    await follow({
      signIn: onKeystone,
      values: { "https://keystone.example.com/v3": keystone.authUrl },
      adminEnv: { ...openrcOf(keystone), PATH: `${process.env.PATH}:${client}` },
      async threeMonths() {
        for (const id of members) await api("PATCH", `/users/${id}`, { user: { password: "another-password-1" } });
        await api("PUT", "/projects/shop/groups/developers/roles/keys");
        await api("PUT", "/projects/shop/users/dev/roles/Admin");
      },
    });
  });
});
