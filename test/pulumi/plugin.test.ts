import { join } from "node:path";
import { version } from "../../package.json";
import { ROOT } from "../../scripts/tools/machine";
import { auditUsers, getAccountPolicy, getDelegations, getUsers, renderReport } from "../../sdk";
import { fakeIam, tempFolder } from "../support/resources";
import { Stack } from "../support/stack";

const BIN = join(ROOT, "examples/yaml/bin");
const PLUGIN = join(BIN, "pulumi-resource-otc-iam");

function yamlStack(program) {
  const project = {
    name: "test",
    runtime: "yaml",
    plugins: { providers: [{ name: "otc-iam", path: BIN }] },
    ...program,
  };
  return Stack.in(tempFolder({ "Pulumi.yaml": JSON.stringify(project) }));
}
// Generated SDKs ask for a version, which the engine then adds to the provider's config.
const invoke = (name, args, field, provider = undefined) => ({
  "fn::invoke": {
    function: `otc-iam:index:${name}`,
    arguments: args,
    return: field,
    options: provider ? { provider } : { version },
  },
});

test("the YAML example deploys", async () => {
  const stack = await Stack.example("examples/yaml", (await fakeIam()).env);
  await stack.up();
  expect(await stack.outputs()).toMatchObject({
    expiring: ["dba", "dev-backend", "ops-oncall"],
    adminsWithoutMfa: [{ userName: "break-glass" }, { userName: "ops-oncall" }],
    report: expect.stringContaining("Only users with isAdmin = true"),
  });
});

test("the default provider and explicit ones each read their own account, and save no readable credential", async () => {
  const [first, second] = [
    await fakeIam({ users: [{ name: "first" }] }),
    await fakeIam({ users: [{ name: "second" }] }),
  ];
  const { agencyName, agencyDomainName, agencyDomainId } = first.credentials;
  first.users.push({ name: "customer", domainId: agencyDomainId });
  const provider = (properties) => ({ type: "pulumi:providers:otc-iam", properties });
  const stack = await yamlStack({
    resources: {
      own: provider(first.connection),
      other: provider({ ...second.connection, maxRetries: 1, insecure: false }),
    },
    outputs: {
      byDefault: invoke("getUsers", {}, "names"),
      own: invoke("getUsers", {}, "names", "${own}"),
      other: invoke("getUser", { name: "second" }, "name", "${other}"),
    },
  });
  const config = { ...first.connection, agencyName, agencyDomainName, maxRetries: 2 };
  await stack.pulumi(
    "config set-all",
    ...Object.entries(config).map(
      ([key, value]) => `--${key === "password" ? "secret" : "plaintext"}=otc-iam:${key}=${value}`,
    ),
  );
  await stack.up();
  expect(await stack.outputs()).toEqual({ byDefault: ["customer"], own: ["first"], other: "second" });
  await stack.pulumi("preview --expect-no-changes");
  await stack.pulumi("stack export");
  expect(stack.transcript).not.toContain("fake-password");
});

test("both forms of a comparison work, and a failure is a sentence", async () => {
  const iam = await fakeIam();
  const now = new Date().toISOString();
  const stack = await yamlStack({
    outputs: {
      text: invoke("getUsers", { passwordExpiresAt: `lt:${now}` }, "names"),
      bounds: invoke("getUsers", { passwordExpiresAt: { lt: now }, enabled: true }, "names"),
    },
  });
  expect(await stack.failing("preview")).toContain("Cannot sign in to IAM");
  await stack.pulumi(
    "config set-all",
    `--plaintext=otc-iam:authUrl=${iam.authUrl}`,
    `--secret=otc-iam:token=${iam.credentials.token}`,
  );
  await stack.up();
  expect(await stack.outputs()).toEqual({ text: ["contractor", "support"], bounds: ["support"] });
});

test("YAML gets the reports that Node.js does, though it drops every null", async () => {
  const iam = await fakeIam();
  const auditArgs = {
    rules: {
      administrator: true,
      mfaMissing: true,
      inactiveDays: 90,
      accessKeyUnusedDays: 90,
      policyMinimumHistory: 5,
    },
    extraRules: { delegatedAdministrator: true, policyMinimumLength: 12, policyMinimumHistory: false },
  };
  const listArgs = { roleName: "secu_admin", include: ["roles", "mfa"] };
  const options = { title: "Review", asOf: "2027-01-01" };
  const stack = await yamlStack({
    variables: {
      audit: invoke("auditUsers", auditArgs),
      list: invoke("getUsers", listArgs),
      ways: invoke("getDelegations", {}),
    },
    outputs: {
      policy: invoke("getAccountPolicy", {}),
      ways: invoke("renderReport", { result: "${ways}", since: "${ways}", format: "markdown" }, "report"),
      html: invoke("renderReport", { result: "${audit}", format: "html", ...options }, "report"),
      csv: invoke("renderReport", { results: ["${audit}", "${list}"], format: "csv" }, "report"),
    },
  });
  Object.assign(stack.env, iam.env);
  await stack.up();
  const { connection } = iam;
  const [audit, list] = [await auditUsers({ ...auditArgs, connection }), await getUsers({ ...listArgs, connection })];
  const ways = await getDelegations({ connection });
  expect(await stack.outputs()).toEqual({
    policy: await getAccountPolicy({ connection }),
    ways: renderReport(ways, "markdown", { since: ways }),
    html: renderReport(audit, "html", options),
    csv: renderReport([audit, list], "csv"),
  });
});

test("pulumi do prints what getUsers returns", async () => {
  const iam = await fakeIam();
  const stack = new Stack(tempFolder());
  Object.assign(stack.env, iam.env, { PULUMI_STACK: "" });
  const printed = await stack.json(`do --package ${PLUGIN} otc-iam:index:getUsers --password-expires-within-days 14`);
  expect(printed).toEqual(await getUsers({ passwordExpiresWithinDays: 14, connection: iam.connection }));
});

test("pulumi do takes lists and objects from a file", async () => {
  const stack = new Stack(
    tempFolder({ "audit.pcl": 'excludeNames = ["break-glass"]\nrules = { inactiveDays = 30 }\n' }),
  );
  Object.assign(stack.env, (await fakeIam()).env, { PULUMI_STACK: "" });
  const { findings } = await stack.json(
    `do --package ${PLUGIN} otc-iam:index:auditUsers --input pcl --input-file audit.pcl`,
  );
  expect(findings).toMatchObject([{ userName: "auditor" }]);
});

test("Pulumi accepts the schema, which describes every property and marks the secrets", async () => {
  const schema = await new Stack(tempFolder()).json(`package get-schema ${PLUGIN}`);
  const objects = [
    ...Object.values(schema.types),
    ...Object.values(schema.functions).flatMap(({ inputs, outputs }) => [inputs, outputs]),
  ];
  expect(Object.keys(schema.functions)).toEqual(
    ["auditUsers", "getAccountPolicy", "getDelegations", "getUser", "getUsers", "renderReport"].map(
      (name) => `otc-iam:index:${name}`,
    ),
  );
  expect(
    objects.flatMap(({ properties }) => Object.entries(properties)).filter(([, { description }]) => !description),
  ).toEqual([]);
  const secrets = [
    "accessKey",
    "applicationCredentialSecret",
    "idToken",
    "key",
    "passcode",
    "password",
    "secretKey",
    "securityToken",
    "token",
  ];
  for (const settings of [
    schema.config.variables,
    schema.provider.inputProperties,
    schema.types["otc-iam:index:Connection"].properties,
  ]) {
    expect(Object.keys(settings).filter((key) => settings[key].secret)).toEqual(secrets);
  }
});
