import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { readArguments } from "../../../cli/arguments";
import { COMMANDS } from "../../../cli/commands";
import { auditUsers, getDelegations, getUsers, renderReport } from "../../../sdk";
import { CLI, otcIam } from "../../support/cli";
import { fakeIam, run, tempFolder } from "../../support/resources";

const argumentsOf = (line, ...extra) => readArguments([...line.split(" "), ...extra], COMMANDS.audit.schema);
const fileWith = (content) => join(tempFolder({ file: content }), "file");

test.each([
  ["--password-expires-within-days 14 --include-expired", { passwordExpiresWithinDays: 14, includeExpired: true }],
  [
    "--no-enabled --is-admin=false --password-expired false",
    { enabled: false, isAdmin: false, passwordExpired: false },
  ],
  [
    "--name 007 --group-name=--x --password-expires-at lt:2027-01-01",
    { name: "007", groupName: "--x", passwordExpiresAt: "lt:2027-01-01" },
  ],
  ["--include groups,mfa --include roles", { include: ["groups", "mfa", "roles"] }],
  ["--rules.administrator --rules.inactive-days 30", { rules: { administrator: true, inactiveDays: 30 } }],
  ["--rules.administrator --no-rules.mfa-missing", { rules: { administrator: true, mfaMissing: false } }],
  ["--no-extra-rules.mfa-missing", { extraRules: { mfaMissing: false } }],
  ["--no-extra-rules.inactive-days --enabled", { extraRules: { inactiveDays: false }, enabled: true }],
  ["--extra-rules.inactive-days false", { extraRules: { inactiveDays: false } }],
  ["--extra-rules.inactive-days 0", { extraRules: { inactiveDays: 0 } }],
  [
    "--cloud prod --connection.max-retries 1 --domain-name A --connection.domain-name B",
    { domainName: "A", connection: { cloud: "prod", maxRetries: 1, domainName: "B" } },
  ],
])("%s", (line, expected) => {
  expect(argumentsOf(line)).toEqual(expected);
});

test.each([
  ["--disabled", "--no-enabled"],
  ["--disable", "--no-enabled"],
  ["--no-disabled", "--enabled"],
  ["--not-disabled", "--enabled"],
  ["--disabled=false", "--enabled"],
  ["--disabled no", "--enabled"],
  ["--disabled=true", "--no-enabled"],
  ["--no-disabled=false", "--no-enabled"],
  ["--active=false", "--no-enabled"],
  ["-enabled", "--enabled"],
  ["--severity high", "--fail-on"],
  ["--no-rules.mfa-mising", "--no-extra-rules.mfa-missing"],
  ["--enable", "--enabled"],
  ["--no-enabld", "--no-enabled"],
  ["--non-admin", "--no-is-admin"],
  ["--no-inactive-days", "--no-extra-rules.inactive-days"],
  ["--json", "--format json"],
  ["--md", "--format markdown"],
  ["--include-names", "--include-all"],
  ["--exclude-expired", undefined],
])("the hint for %s is %s", (flag, hint) => {
  expect(() => argumentsOf(flag)).toThrow(hint ? `did you mean ${hint}?` : "--help lists them");
});

describe("--config", () => {
  const yaml =
    "# Review\nname: 007\nenabled: yes\ninclude: groups, mfa\nrules:\n  inactiveDays: 30\nexemptions:\n- {name: Zoë, reason: No, until: 2027-01-01}\n";
  const expected = {
    name: "007",
    enabled: true,
    include: ["groups", "mfa"],
    rules: { inactiveDays: 30 },
    exemptions: [{ name: "Zoë", reason: "No", until: "2027-01-01" }],
  };

  test.each([
    ["YAML", yaml],
    ["JSON", JSON.stringify(expected, null, "\t")],
    ["a byte-order mark and CRLF", `\ufeff${yaml.replaceAll("\n", "\r\n")}`],
    ["UTF-16", Buffer.from(`\ufeff${yaml}`, "utf16le")],
  ])("reads %s", (_, content) => {
    expect(argumentsOf("--config", fileWith(content))).toEqual(expected);
  });

  test("gives way to flags, key by key", () => {
    expect(argumentsOf("--no-enabled --rules.mfa-missing --config", fileWith(yaml))).toEqual({
      ...expected,
      enabled: false,
      rules: { inactiveDays: 30, mfaMissing: true },
    });
  });
});

test.each([
  ["", "Usage: otc-iam COMMAND"],
  ["user", "did you mean users?"],
  ["users --password-expires-within 3", "did you mean --password-expires-within-days?"],
  ["audit --mfa-missing", "did you mean --rules.mfa-missing?"],
  ["users --password hunter2", "Set OS_PASSWORD"],
  ["users --connection.secret-key=hunter2", "Set OS_SECRET_KEY"],
  ["users --pasword=hunter2", "Unknown flag"],
  ["users -phunter2", 'Unknown flag "-p"'],
  ["audit -o x.html", 'Unknown flag "-o"; choose the form with --format, and save the output with >'],
  ["audit --since q1.json", "otc-iam report NEW --since OLD"],
  ["diff a b --format html", "otc-iam report NEW --since OLD --format html"],
  ["audit --no-rules.mfa-missing", "use --no-extra-rules.mfa-missing"],
  ["users hunter2", "without a flag"],
  ["audit --fail-on severe", "use one of high, medium, low"],
  ["users --config WRONG", '"enabled: false"'],
  ["diff one.json", "Give two files"],
  ["report", "Give the file"],
  ["users --name", "--name needs a value"],
  ["users --name --enabled", "--name needs a value"],
  ["users --name=", "name: is empty"],
  ["users --name a --name b", "given twice"],
  ["users --password-expires-within-days 0x10", "expected number"],
  ["users --format htm", 'did you mean "html"'],
  ["users --config /no/such.yaml", "cannot be read"],
  ["users --config EMPTY", "holds no arguments"],
  ["users --config BLANK", "name: expected string"],
  ["audit --rules administrator", "Write --rules.NAME"],
  ["audit --exemptions x", "the file of --config"],
  ["audit --config TWICE", "line 2 (duplicate key)"],
  ["check --config CLOUD", "put cloud under connection"],
  ["check --config SNAKE", 'unknown key "group_name"'],
  ["users --config SNAKE", 'did you mean "groupName"'],
])("%j is an error, before any request", async (line, words) => {
  const iam = await fakeIam();
  const files = {
    TWICE: "name: a\nname: b\n",
    CLOUD: "cloud: prod\n",
    WRONG: "disabled: true\n",
    EMPTY: "# nothing\n",
    BLANK: "name:\n",
    SNAKE: "group_name: admin\n",
  };
  const { code, stdout, output } = await otcIam(
    iam.env,
    line.replace(/[A-Z]{5}/, (key) => fileWith(files[key])),
  );
  expect([code, stdout, iam.requests]).toEqual([2, "", []]);
  expect(output).toContain(words);
  expect(output).not.toMatch(/hunter2|^\s+at /m);
});

test("--help describes each flag, and offers none for a credential", async () => {
  const { code, stdout } = await otcIam({}, "audit --help");
  expect(code).toBe(0);
  expect(stdout).toMatch(/--password-expires-within-days NUMBER\n +Not yet expired/);
  expect(stdout).toContain("--cloud");
  expect(stdout).toContain("--password-expires-at lt:2027-01-31");
  expect(stdout).not.toMatch(/--(password|token|secret-key|key|passcode)[ ,.]|undefined/);
});

test("each format prints what the functions give, and findings exit with 1", async () => {
  const { env, connection } = await fakeIam();
  const asOf = "2030-01-01";
  const audit = await auditUsers({ rules: { mfaMissing: true }, asOf, connection });
  const line = `audit --rules.mfa-missing --as-of ${asOf} --title Q1 --format`;
  const { evidence, ...saved } = JSON.parse((await otcIam(env, line, "json")).stdout);
  expect(saved).toEqual(audit);
  const timeless = (text) => text.replace(/\d{4}-\d\d-\d\d.[\d:]+(?= UTC|Z,otc-iam)/g, "");
  for (const format of ["csv", "markdown", "html"]) {
    const { code, stdout } = await otcIam(env, line, format);
    expect([code, timeless(stdout)]).toEqual([
      1,
      timeless(renderReport({ ...audit, evidence }, format, { title: "Q1" })),
    ]);
    for (const fact of [evidence.version, "iam-reader of OTC-FAKE-ACCOUNT", asOf]) expect(stdout).toContain(fact);
    expect(stdout).not.toContain("As of");
  }
  const listed = await otcIam(env, "users --is-admin --format json");
  expect([listed.code, JSON.parse(listed.stdout)]).toEqual([
    0,
    {
      ...(await getUsers({ isAdmin: true, connection })),
      evidence: { ...evidence, readAt: expect.any(String), asOf: undefined },
      scope: { ...audit.scope, filters: { isAdmin: true }, blindSpots: undefined },
    },
  ]);
  expect(await otcIam(env, "audit --name dev-frontend")).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/No findings among 1 user\.\nNot seen: +People who/),
  });
  expect(await otcIam({ ...env, OS_PASSWORD: "wrong" }, "audit")).toMatchObject({ code: 2, stdout: "" });
});

test("the table lines up, and no name drives the terminal", async () => {
  const { env } = await fakeIam({
    users: [{ name: "\u001b[2Jred\u009b\nx" }, { name: "山田", email: "a@example.com" }],
  });
  expect((await otcIam(env, "users")).stdout.split("\n")).toEqual([
    "NAME    ENABLED  PASSWORD EXPIRES  EMAIL",
    "red  x  yes      never",
    "山田    yes      never             a@example.com",
    "",
    expect.stringMatching(/^Account: +OTC-FAKE-ACCOUNT/),
    "Filters:  None, so every user.",
    expect.stringMatching(/^Read: +20.* UTC by otc-iam .*, signed in as iam-reader/),
    "",
    "2 users.",
    "",
  ]);
  const { stdout } = await otcIam(env, "users --format json");
  expect(stdout.replaceAll("\n", "")).not.toMatch(/\p{Cc}/u);
  expect(JSON.parse(stdout).names[0]).toBe("\u001b[2Jred\u009b\nx");
});

test("--fail-on shows every finding, and fails only on those that are severe enough", async () => {
  const { env } = await fakeIam();
  for (const [severity, code] of Object.entries({ high: 0, medium: 1, low: 1 })) {
    expect(await otcIam(env, "audit --rules.password-expired --fail-on", severity)).toMatchObject({
      code,
      stdout: expect.stringMatching(/support +Password expired .* medium/),
    });
  }
});

test("delegations come in every format", async () => {
  const { env, connection } = await fakeIam();
  const line = "delegations --kinds agency --format";
  expect(JSON.parse((await otcIam(env, line, "json")).stdout)).toMatchObject({
    ...(await getDelegations({ kinds: ["agency"], connection })),
    scope: { filters: { kinds: ["agency"] } },
  });
  for (const format of ["table", "csv", "markdown", "html"]) {
    expect(await otcIam(env, line, format)).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/partner-support.*OTC-FAKE-PARTNER[^]*external-audit/),
    });
  }
});

test("the evidence names an agency's user, and only the end of an access key", async () => {
  const { env, credentials } = await fakeIam();
  const { agencyName, agencyDomainName, accessKey, secretKey } = credentials;
  const signedInAs = async (variables, flags = "") =>
    JSON.parse((await otcIam(variables, `users --format json ${flags}`)).stdout).evidence.signedInAs;
  expect(
    await signedInAs(env, `--connection.agency-name ${agencyName} --connection.agency-domain-name ${agencyDomainName}`),
  ).toMatch(/^iam-reader .*through the agency/);
  expect(await signedInAs({ OS_AUTH_URL: env.OS_AUTH_URL, OS_ACCESS_KEY: accessKey, OS_SECRET_KEY: secretKey })).toBe(
    `the access key that ends in ${accessKey.slice(-4)}`,
  );
});

test("a CSV without rows has its evidence and blind spots on stderr", async () => {
  const { env } = await fakeIam();
  const { stdout, output } = await otcIam(env, "audit --name nobody --format csv");
  expect(parse(stdout, { bom: true })).toHaveLength(1);
  expect(output).toMatch(/signed in as iam-reader[^]*Not seen: /);
});

test("warnings go to stderr", async () => {
  const { env } = await fakeIam();
  const config = fileWith("exemptions: [{name: nobody, reason: typo}]");
  const { stdout, output } = await otcIam(env, "audit --format csv --config", config);
  expect(parse(stdout, { bom: true })).toHaveLength(13);
  expect(output).toContain("matches no audited user");
});

test.each([
  ["a closed pipe keeps the verdict", '"$0" "$@" | head -c 1; exit ${PIPESTATUS[0]}', 1, "{"],
  ["a full disk is an error", '"$0" "$@" > /dev/full', 2, expect.stringContaining("could not be written (ENOSPC)")],
])("%s", async (_, script, code, output) => {
  const { env } = await fakeIam({ users: Array.from({ length: 2000 }, (_, index) => ({ name: `user-${index}` })) });
  const words = ["audit", "--rules.password-never-expires", "--format", "json"];
  expect(await run("bash", ["-c", script, CLI, ...words], { env: { ...process.env, ...env } })).toMatchObject({
    code,
    output,
  });
});

test("check takes a file that is meant for audit", async () => {
  const { env } = await fakeIam();
  const config = fileWith("enabled: true\nfailOn: high\nextraRules: {inactiveDays: 30}\nconnection: {maxRetries: 1}\n");
  expect(await otcIam(env, "check --config", config)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("maxRetries"),
  });
});
