import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { readArguments } from "../../cli/arguments";
import { COMMANDS } from "../../cli/commands";
import { auditUsers, getUsers, renderReport } from "../../sdk";
import { CLI, otcIam } from "../support/cli";
import { fakeIam, run, tempFolder } from "../support/resources";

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
  ["--no-extra-rules.mfa-missing", { extraRules: { mfaMissing: false } }],
  [
    "--cloud prod --connection.max-retries 1 --domain-name A --connection.domain-name B",
    { domainName: "A", connection: { cloud: "prod", maxRetries: 1, domainName: "B" } },
  ],
])("%s", (line, expected) => {
  expect(argumentsOf(line)).toEqual(expected);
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
  ["users hunter2", "without a flag"],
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
  expect(stdout).not.toMatch(/--(password|token|secret-key|key|passcode)[ ,.]|undefined/);
});

test("each format prints what the functions give, and findings exit with 1", async () => {
  const { env, connection } = await fakeIam();
  const asOf = "2030-01-01";
  const audit = await auditUsers({ rules: { mfaMissing: true }, asOf, connection });
  for (const format of ["csv", "markdown", "html"]) {
    expect(await otcIam(env, `audit --rules.mfa-missing --as-of ${asOf} --title Q1 --format ${format}`)).toMatchObject({
      code: 1,
      stdout: renderReport(audit, format, { title: "Q1", asOf }),
    });
  }
  const listed = await otcIam(env, "users --is-admin --format json");
  expect([listed.code, JSON.parse(listed.stdout)]).toEqual([0, await getUsers({ isAdmin: true, connection })]);
  expect(await otcIam(env, "audit --name dev-frontend")).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("No findings"),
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
    "2 users.",
    "",
  ]);
  const { stdout } = await otcIam(env, "users --format json");
  expect(stdout.replaceAll("\n", "")).not.toMatch(/\p{Cc}/u);
  expect(JSON.parse(stdout).names[0]).toBe("\u001b[2Jred\u009b\nx");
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
  const config = fileWith("enabled: true\nextraRules: {inactiveDays: 30}\nconnection: {maxRetries: 1}\n");
  expect(await otcIam(env, "check --config", config)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("maxRetries"),
  });
});
