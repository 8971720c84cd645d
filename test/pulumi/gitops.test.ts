import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import { ROOT } from "../../scripts/tools/machine";
import { renderReport } from "../../sdk";
import { inDays } from "../support/helpers";
import { fakeIam, rawServer, run, succeed, tempFolder, writeFiles } from "../support/resources";
import { Stack } from "../support/stack";

const approve = ({ cwd }) => copyFileSync(join(cwd, "proposed.json"), join(cwd, "approved.json"));

async function approvedRoster(iam) {
  const stack = await Stack.example("examples/gitops", iam.env);
  expect(await stack.failing("preview")).toContain("copy proposed.json to approved.json");
  approve(stack);
  await stack.up();
  return stack;
}

test("in the GitOps stack neither a refresh nor an update approves anyone, and the file in git does", async () => {
  const iam = await fakeIam({
    users: ["leaves", "promoted", "remade", "stays", "trusted", "granted", "married"].map((name) => ({
      name,
      id: name,
      groups: ["staff"],
    })),
    agencies: [{ name: "door", trustedAccount: "PARTNER" }],
  });
  const deployer = { name: "widened", id: "widened", roles: [{ name: "Deploy", actions: ["ecs:*:*"] }] };
  iam.users.push(deployer);
  const stack = await approvedRoster(iam);
  deployer.roles = [{ name: "Deploy", actions: ["ecs:*:*", "kms:*:*"] }];
  iam.agencies[0].trustedAccount = "STRANGER";
  iam.identityProviders = [{ id: "sso" }];
  iam.users.shift();
  iam.users[0].groups.push("admin");
  iam.users[1].id = "other";
  iam.users[2].passwordExpiresAt = inDays(90);
  iam.users[3].roles = [{ name: "secu_admin" }];
  iam.users[4].roles = [{ name: "Storage", actions: ["obs:*:*"] }];
  iam.users[5].name = "renamed";
  iam.users.push({ name: "x\n```\u202e<{%", id: "x" });

  await stack.pulumi("refresh --yes --skip-preview");
  const output = await stack.failing("up --yes --skip-preview");
  expect(output).not.toMatch(/^\s+at .*:\d+/m);
  const drift = [...new Set(output.match(/(?<= )[-+] (\w+ )?".*/g))];
  expect(drift.filter((line) => !line.includes('"promoted": Gained'))).toEqual([
    '+ "promoted": Administrator: was no, now yes.',
    '+ "trusted": Administrator: was no, now yes.',
    '+ agency "door": Now lets in the account "STRANGER". Before, it was the account "PARTNER".',
    '+ "granted": Gained the role "Storage" on the account.',
    '+ "promoted": Joined the group "admin".',
    '+ "remade": New user, in staff.',
    expect.stringMatching(/^\+ identityProvider "sso": New\. Lets in /),
    '+ "trusted": Gained the role "Security Administrator" on the account.',
    '+ "widened": The policy "Deploy" now allows kms:*:*.',
    '+ "x\\n```\\u202e\\u003c{%": New user.',
    '- "leaves": No longer listed.',
    '- "remade": No longer listed.',
    '- "renamed": Name: was "married", now "renamed".',
  ]);
  expect(readFileSync(join(stack.cwd, "proposed.json"), "utf8")).toMatch(/^\{\n"notes": [^]*now allows kms[^]*"users"/);

  approve(stack);
  await stack.up();
  expect((await stack.outputs()).approved).toEqual(iam.users.map(({ name }) => name).sort());
});

test("an approved.json without roles, as the first example wrote it, passes with a warning and still catches a change", async () => {
  const iam = await fakeIam({
    users: [
      { name: "amy", id: "1", groups: ["developers"] },
      { name: "bea", id: "2", groups: ["admin"] },
    ],
  });
  const stack = await Stack.example("examples/gitops", iam.env);
  writeFiles(stack.cwd, {
    "approved.json":
      '[\n  {"name":"amy","id":"1","enabled":true,"groups":["developers"],"isAdmin":false},\n  {"name":"bea","id":"2","enabled":true,"groups":["admin"],"isAdmin":true}\n]\n',
  });
  iam.agencies = [{ name: "door", trustedAccount: "PARTNER" }];
  expect(await stack.pulumi("preview")).toMatch(/approved.json lacks roles[^]*approved.json lists no delegations/);
  // Its credentials may lack the permission.
  expect(iam.requests.filter(({ path }) => /agencies|securitypolicy/i.test(path))).toEqual([]);
  iam.users[0].roles = [{ name: "secu_admin" }];
  expect(await stack.failing("preview")).toContain('+ "amy": Administrator: was no, now yes.');

  const proposed = JSON.parse(readFileSync(join(stack.cwd, "proposed.json"), "utf8"));
  writeFiles(stack.cwd, { "approved.json": JSON.stringify({ ...proposed, delegations: [] }) });
  expect(await stack.failing("preview")).toContain('+ agency "door": New. Lets in PARTNER.');
});

test("the GitOps workflow keeps its summary under GitHub's 1 MiB, and says where the rest is", async () => {
  const { steps } = parse(readFileSync(join(ROOT, "examples/gitops/workflow.yml"), "utf8")).jobs.review;
  const users = Array.from({ length: 5000 }, (_, id) => ({ id: `${id}`, name: `${id}`, description: "é".repeat(200) }));
  const cwd = tempFolder({ "access-review.md": renderReport({ users }, "markdown") });
  const env = { ...process.env, GITHUB_STEP_SUMMARY: join(cwd, "summary") };
  await succeed("bash", ["-e", "-c", steps.find(({ name }) => name === "Publish the report").run], { cwd, env });
  const summary = readFileSync(env.GITHUB_STEP_SUMMARY);
  expect(summary.length).toBeLessThan(1 << 20);
  expect(summary.toString()).toMatch(/^\*\*This report is cut short.*\n\n# IAM users[^]*\| 2000 \|[^]*é \|\n$/);
});

test("the GitOps workflow's commands sign in by OIDC, detect drift and publish the report", async () => {
  const iam = await fakeIam();
  const github = await rawServer(({ query, request }) => ({
    value:
      query.audience === "client" && request.headers.authorization === "Bearer job" ? iam.credentials.idToken : "wrong",
  }));
  const stack = await approvedRoster(iam);
  for (const name of Object.keys(iam.env)) delete stack.env[name];
  const { steps, env: declared } = parse(readFileSync(join(stack.cwd, "workflow.yml"), "utf8")).jobs.review;
  const variables = {
    OTC_DOMAIN_ID: iam.credentials.domainId,
    OTC_IDENTITY_PROVIDER: "fake-oidc",
    OTC_CLIENT_ID: "client",
    PULUMI_STACK: "test",
  };

  async function runJob() {
    const runner = tempFolder({ env: "", summary: "" });
    const env = {
      ...stack.env,
      ...Object.fromEntries(
        Object.entries(declared).map(([name, value]) => [
          name,
          value.replace(/\$\{\{ \w+\.(\w+) }}/, (_, key) => variables[key] ?? ""),
        ]),
      ),
      OS_AUTH_URL: iam.authUrl,
      ACTIONS_ID_TOKEN_REQUEST_URL: `${github.authUrl}/token?api-version=2`,
      ACTIONS_ID_TOKEN_REQUEST_TOKEN: "job",
      RUNNER_TEMP: runner,
      GITHUB_ENV: join(runner, "env"),
      GITHUB_STEP_SUMMARY: join(runner, "summary"),
    };
    const results = [];
    for (const step of steps.filter(({ name }) => name)) {
      results.push(await run("bash", ["-e", "-c", step.run], { cwd: stack.cwd, env }));
      for (const [, name, value] of readFileSync(env.GITHUB_ENV, "utf8").matchAll(/^(\w+)=(.*)$/gm)) env[name] = value;
    }
    return {
      passed: results.map(({ code }) => code === 0),
      drift: results[1].output,
      summary: readFileSync(env.GITHUB_STEP_SUMMARY, "utf8"),
    };
  }

  expect(await runJob()).toMatchObject({ passed: [true, true, true], summary: expect.stringContaining("## Findings") });
  iam.users.push({ name: "intruder", id: "9", groups: ["admin"], roles: [{ name: "Storage", actions: ["obs:*:*"] }] });
  expect(await runJob()).toEqual({
    passed: [true, false, true],
    drift: expect.stringContaining(
      '+ "intruder": New user, an administrator, in admin, with the role "Storage" on the account.',
    ),
    summary: expect.stringMatching(
      /^# Not approved[^]*"intruder"[^]*\| intruder \| No MFA \|[^]*\| intruder \|.*\| admin \|/,
    ),
  });
  expect(iam.requests.some(({ path }) => path.includes("id-token"))).toBe(true);

  variables.OTC_CLIENT_ID = "another";
  expect(await runJob()).toMatchObject({
    passed: [true, false, true],
    summary: expect.stringMatching(/^\*\*The account was not reviewed[^]*\n {4}.*IAM\.0007/),
  });
});
