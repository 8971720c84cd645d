import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readSaved } from "../../../cli/saved";
import { ROOT } from "../../../scripts/tools/machine";
import { compareResults, renderReport } from "../../../sdk";
import { CLI, otcIam } from "../../support/cli";
import { failureOf } from "../../support/helpers";
import { fakeIam, run, tempFolder } from "../../support/resources";

// The command of each release wrote these. They are never edited.
const FIXTURES = join(ROOT, "test/fixtures/results");
const AUDIT = join(FIXTURES, "format-1-audit.json");
const text = readFileSync(AUDIT, "utf8");
const DEEP = `{"users": [], "scope": {"endpoint": "e", "filters": {"name": ${"[".repeat(5000)}${"]".repeat(5000)}}}}`;
const fileWith = (content) => join(tempFolder({ "saved.json": content }), "saved.json");

test.each(readdirSync(FIXTURES))("%s opens whole, and its report does not claim to be of today", async (name) => {
  const path = join(FIXTURES, name);
  const derived = { id: undefined, ids: undefined, names: undefined };
  expect(await readSaved(path)).toEqual({ ...JSON.parse(readFileSync(path, "utf8")), ...derived, source: path });
  const { code, stdout } = await otcIam({}, "report --format html", path);
  expect(code).toBe(0);
  expect(stdout).toMatch(/does not say when[^]*Zoë/);
  expect(stdout).not.toMatch(/As of|undefined/);
});

test("a released list and audit of one moment do not differ", async () => {
  expect(await otcIam({}, "diff", join(FIXTURES, "format-1-users.json"), AUDIT)).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/No changes.*\n.*\nNot seen: .* user "contractor".*\n.* all 12 users.*: groups/),
  });
});

test.each([
  ["a byte-order mark and CRLF", `\ufeff${text.replaceAll("\n", "\r\n")}`],
  ["PowerShell's UTF-16", Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le")],
  ["UTF-16 without a mark", Buffer.from(text, "utf16le")],
  ["big-endian UTF-16", Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
  ["blank lines and Ctrl-Z", `\n\n${text}\n\x1a`],
])("a file with %s reads like a clean one", async (_, content) => {
  expect(await readSaved(fileWith(content))).toEqual({ ...JSON.parse(text), source: expect.any(String) });
});

test.each([
  ["is empty", ""],
  ["is neither UTF-8 nor UTF-16 (line", Buffer.from(text, "latin1")],
  ["is not JSON", "password: hunter2"],
  ["is not valid JSON", '{"password": hunter2}'],
  ["is not valid JSON at line 3", '\n{"users": [],\n}'],
  ["starts with a message of otc-iam", `otc-iam: warning: x\n${text}`],
  [
    "has other text before its JSON, which starts at line 5. Remove that text. If it is the banner of npm run, save with npm run -s",
    `\n> review\n> OS_PASSWORD=hunter2 otc-iam audit\n\n${text}`,
  ],
  ["has other text before its JSON, which starts at line 2", `[dotenv] loaded\r\n${text}`],
  ["goes on after its result", text + text],
  ["is not the result of users, audit or delegations", "[]"],
  ["has an error at users.0.id", '{"users": [{"name": "amy"}]}'],
  ["has an error at scope.filters.name (is nested more than 32 levels deep)", DEEP],
  ["was saved in format 2", '{"users": [], "evidence": {"formatVersion": 2}}'],
])("the error for a wrong file says that it %s", async (words, content) => {
  const path = fileWith(content);
  const { message } = await failureOf(readSaved(path));
  expect(message).toContain(`${path} ${words}`);
  expect(message).not.toContain("hunter2");
});

test("filters that are nested 5,000 deep are refused in a program too", () => {
  const deep = JSON.parse(DEEP);
  expect(() => compareResults(deep, deep)).toThrow("nested more than 32 levels deep");
  expect(() => renderReport(deep, "markdown")).toThrow("nested more than 32 levels deep");
});

test.each(["utf8", "utf16le"])("a file in %s that was cut at any byte is called cut off", async (encoding) => {
  const whole = Buffer.from('{"users": [{"id": "ë\\n", "enabled": true, "x": [-1.5, null]}]}', encoding);
  const path = fileWith("");
  for (let length = 2; length < whole.length; length++) {
    writeFileSync(path, whole.subarray(0, length));
    expect((await failureOf(readSaved(path))).message).toContain("is cut off");
  }
});

test("diff and report --since show what changed between two saved reviews, gains first", async () => {
  const iam = await fakeIam({ users: ["amy", "bea", "cleo"].map((name) => ({ name, id: name })) });
  const save = async (flags = "") =>
    fileWith((await otcIam(iam.env, `users --include groups,roles --format json ${flags}`)).stdout);
  const before = await save();
  iam.users[0].name = "amelia";
  iam.users[1].id = "bea-2";
  iam.users[2].roles = [{ name: "Storage", actions: ["obs:*:*"] }];
  iam.users.push({ name: "zoe", groups: ["admin"] });
  const [after, filtered] = [await save(), await save("--enabled")];
  await iam.close();

  const { code, stdout } = await otcIam({}, "diff", before, after);
  expect([code, ...stdout.split("\n").slice(0, 13)]).toEqual([
    1,
    "New administrators",
    "USER  CHANGE",
    "zoe   New user, an administrator, in admin.",
    "",
    "Gains of access",
    "USER  USER ID  CHANGE",
    "bea   bea-2    New user.",
    'cleo           Gained the role "Storage" on the account.',
    "",
    "Other changes",
    "USER    USER ID  CHANGE",
    'amelia           Name: was "amy", now "amelia".',
    "bea     bea      No longer listed.",
  ]);
  const json = JSON.parse((await otcIam({}, "diff --format json", before, after)).stdout);
  expect(json).toMatchObject({ changes: { length: 5 }, notCompared: [], evidence: { before: { formatVersion: 1 } } });
  expect(await otcIam({}, "report --format markdown", after, "--since", before)).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/5 changes .* 3 gains[^]*## Gains of access[^]*## Other changes[^]*## Users/),
  });
  expect(await run("bash", ["-c", '"$0" diff "$1" - < "$1"', CLI, after])).toMatchObject({ code: 0 });
  expect(await otcIam({}, "diff", after, filtered)).toMatchObject({
    code: 2,
    output: expect.stringContaining("different filters"),
  });
});

test("diff --fail-on gain fails only for a gain, and refuses results that could hide one", async () => {
  const iam = await fakeIam({ users: [{ name: "amy", passwordExpiresAt: "2030-01-01T00:00:00Z" }] });
  const save = async (flags = "--include-all") =>
    fileWith((await otcIam(iam.env, `audit --format json ${flags}`)).stdout);
  const [before, partial] = [await save(), await save("--include groups,roles")];
  iam.users[0].passwordExpiresAt = "2030-04-01T00:00:00Z";
  const renewed = await save();
  iam.users[0].groups = ["developers"];
  const gate = (...files) => otcIam({}, "diff --fail-on gain", ...files);

  expect((await otcIam({}, "diff", before, renewed)).code).toBe(1);
  expect(await gate(before, renewed)).toMatchObject({ code: 0, stdout: expect.stringContaining("Password expiry") });
  expect((await gate(before, await save())).code).toBe(1);
  const withoutExpiry = JSON.parse(readFileSync(renewed, "utf8"));
  delete withoutExpiry.users[0].passwordExpiresAt;
  expect(await gate(before, fileWith(JSON.stringify(withoutExpiry)))).toMatchObject({
    code: 2,
    stdout: expect.stringContaining("Not compared"),
    output: expect.stringContaining("A gain could go unseen"),
  });
  const refusal = {
    code: 2,
    stdout: "",
    output: expect.stringContaining(`--include-all. ${partial} was read without`),
  };
  expect(await gate(partial, renewed)).toMatchObject(refusal);
  expect(await gate(before, partial)).toMatchObject(refusal);
  const later = fileWith(
    JSON.stringify({ ...JSON.parse(readFileSync(renewed, "utf8")), access: { version: 2, data: "" } }),
  );
  expect(await gate(before, later)).toMatchObject({ code: 2, output: expect.stringContaining("upgrade the package") });
});

test("a report of a saved result is dated by its reading, and files in the wrong order get a warning", async () => {
  const readAt = (time) =>
    fileWith(
      JSON.stringify({
        ...JSON.parse(text),
        evidence: { formatVersion: 1, readAt: time, version: "1.2.0", signedInAs: "amy" },
      }),
    );
  const [earlier, later] = [readAt("2020-03-31T08:00:00Z"), readAt("2020-06-30T08:00:00Z")];
  expect((await otcIam({}, "report --format html", earlier)).stdout).toMatch(
    /counted from 2020-03-31[^]*2020-03-31 08:00 UTC by otc-iam 1.2.0, signed in as amy/,
  );
  expect((await otcIam({}, "diff", later, earlier)).output).toContain("Check the order");
  expect((await otcIam({}, "diff", earlier, later)).output).not.toContain("Check the order");
});

test("a comparison of results that both lack groups or roles says so beside its verdict", async () => {
  const saved = (facts) => fileWith(JSON.stringify({ users: [{ id: "1", name: "amy", ...facts }] }));
  const [plain, grouped, full] = [{}, { groups: [] }, { groups: [], roles: [] }].map(saved);
  const note = /No changes.*\nNot seen: +Neither result has groups or roles.*\n.* --include-all/;
  expect((await otcIam({}, "diff", plain, plain)).stdout).toMatch(note);
  expect((await otcIam({}, "report", plain, "--since", plain)).stdout).toMatch(note);
  const { blindSpots } = JSON.parse((await otcIam({}, "diff --format json", grouped, grouped)).stdout);
  expect(blindSpots[0]).toContain("Neither result has roles,");
  expect((await otcIam({}, "diff", plain, full)).output).not.toContain("Neither");
});

test.each([
  ["the first holds users and the second delegations", { users: undefined, delegations: [] }],
  ["they are of different accounts", { scope: { endpoint: "e", accountId: "b", filters: {} } }],
  ["they have different filters", { scope: { endpoint: "e", accountId: "a", filters: { enabled: true } } }],
])("the error that %s names both files", async (problem, difference) => {
  const result = { users: [], scope: { endpoint: "e", accountId: "a", filters: {} } };
  const [before, after] = [result, { ...result, ...difference }].map((one) => fileWith(JSON.stringify(one)));
  for (const words of [
    ["diff", before, after],
    ["report", after, "--since", before],
  ])
    expect((await otcIam({}, ...words)).output).toContain(`${before} and ${after} cannot be compared: ${problem}`);
});
