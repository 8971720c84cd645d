// What a report says of blind spots, delegations, the policy, approvals and changes.
import { parse } from "csv-parse/sync";
import { renderTable } from "../../../../cli/terminal";
import { auditUsers } from "../../../../provider/iam/audit";
import { outlineOf } from "../../../../provider/report/outline";
import { reportOf } from "../../../../provider/report/report";
import { renderReport } from "../../../../sdk";
import { recordingContext } from "../../../support/helpers";
import { fakeIam } from "../../../support/resources";

const cellsOf = (csv) => parse(csv, { bom: true, columns: true });
const wordsIn = (format, result, options = {}) =>
  (format === "table" ? renderTable(outlineOf(reportOf(result, options))) : renderReport(result, format, options))
    .replace(/<head>[^]*<\/head>|<[^>]*>|\||---/g, " ")
    .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))
    .replace(/\s+/g, " ");
const scope = (accountId, blindSpots?) => ({ endpoint: "e", accountId, filters: {}, blindSpots });
const amy = { id: "1", name: "amy", enabled: true };
const providerFinding = { rule: "administrator", kind: "identityProvider", userId: "1", userName: "sso", message: "m" };
const unknowns = [
  { ...amy, adminReasons: ["By sso."] },
  { id: "2", name: "bea", enabled: true, isAdmin: false, loginProtection: "vmfa" },
];

async function fullAudit() {
  const { connection } = await fakeIam();
  const approval = { rule: "administrator", reason: "Sealed", approvedBy: "Security" };
  return auditUsers(
    {
      rules: { administrator: true, delegatedAdministrator: true, policyMinimumLength: 12, policyMinimumHistory: 1 },
      exemptions: [
        { ...approval, name: "break-glass", until: "2099-01-01" },
        { ...approval, name: "dba", until: "2020-01-01" },
      ],
      connection,
    },
    recordingContext(),
  );
}

describe.each(["table", "markdown", "html"])("%s", (format) => {
  test("has the blind spots right after the verdict, and names the account of one that not all have", () => {
    const audit = (...args) => ({ users: [amy], findings: [], scope: scope(...args) });
    expect(wordsIn(format, audit("a", ["LDAP."]))).toMatch(
      /No findings among 1 user\.( As of \S+| -)? Not seen:? LDAP\./,
    );
    expect(wordsIn(format, [audit("a", ["LDAP."]), audit("b")])).toMatch(/Not seen:? a: LDAP\./);
    expect(wordsIn(format, audit("a"))).not.toContain("Not seen");
  });

  test("shows delegations, the policy and approvals, and counts only users as users", async () => {
    const words = wordsIn(format, await fullAudit());
    for (const expected of [
      "8 findings: 4 for 4 of 12 users, 3 for 3 delegations, 1 for the account's policy. 1 exempted. 1 exemption lapsed.",
      "Policy allows short passwords (12 characters), Policy allows reused passwords (1 password)",
      "Shortest password 6 characters",
      "yes, by Security, until 2099-01-01",
      "Sealed Security 2099-01-01",
      'company-sso The provider chooses who gets the group "developers".',
    ])
      expect(words).toContain(expected);
    expect(words).toMatch(/Lapsed on dba Administrator Sealed Security 2020-01-01/i);
    expect(words).toMatch(/company-sso Identity provider https.* external-audit Agency/);
  });

  test("never says no for what is unknown", () => {
    const words = wordsIn(format, { users: unknowns, findings: [providerFinding] });
    expect(words).toContain("1 finding: none among 2 users, 1 for 1 delegation.");
    expect(words).toContain("amy maybe yes By sso.");
    expect(words).toContain("amy yes maybe unknown bea yes no authenticator app");
  });

  test("says what was not compared, and which result has no earlier one", () => {
    const since = { users: [{ ...amy, groups: [] }], scope: scope("a") };
    const words = wordsIn(
      format,
      ["a", "b"].map((id) => ({ users: [amy], scope: scope(id) })),
      { since },
    );
    expect(words).toMatch(/No changes .* a: Not compared .*: groups\. .*b: Changes were not looked for/);
    expect(() => wordsIn(format, { users: [], scope: scope("b") }, { since })).toThrow("different accounts");
  });
});

test("HTML has contents that lead to each section, with the changes first and the sign-off last", async () => {
  const audit = await fullAudit();
  const html = renderReport(audit, "html", { since: { ...audit, users: audit.users.slice(1) } });
  const ids = html.match(/(?<=<section id=")[^"]+/g);
  expect(ids.join(" ")).toBe(
    "changes administrators findings delegations mappings policy exempted lapsed expiries roles users sign-off",
  );
  expect(html.split("</nav>")[0].match(/(?<=href="#)[^"]+/g)).toEqual(ids);
  expect(renderReport({ users: unknowns }, "html")).toContain("<b>1</b>may be an administrator");
});

test("CSV has a row for each user, and after them one for each other subject", async () => {
  const audit = await fullAudit();
  const rows = cellsOf(renderReport(audit, "csv"));
  expect(rows.map(({ kind }) => kind).join(" ")).toBe(
    `${"user ".repeat(12)}agency agency identityProvider agency account`,
  );
  expect(rows.flatMap(({ findings }) => (findings ? findings.split("\n") : []))).toHaveLength(audit.findings.length);
  expect(new Set(rows.map(({ blindSpots }) => blindSpots))).toEqual(new Set([audit.scope.blindSpots.join("\n")]));
  expect(Object.entries(rows.find(({ name }) => name === "company-sso")).at(-1)).toEqual([
    "mapping",
    expect.stringContaining('gets the group "auditors".\n'),
  ]);
  expect(rows.at(-1).policy).toContain("Shortest password: 6 characters");
  expect(rows.find(({ name }) => name === "dba").lapsed).toBe(
    "administrator: Sealed, approved by Security, until 2020-01-01",
  );
});

test("CSV keeps a provider's finding from the user who has the same id, and has a row for one who left", () => {
  const since = { users: [{ ...amy, isAdmin: false }, unknowns[1], { id: "3", name: "cleo" }] };
  expect(cellsOf(renderReport({ users: unknowns, findings: [providerFinding] }, "csv", { since }))).toMatchObject([
    { name: "amy", isAdmin: "maybe", loginProtection: "", findings: "", gains: "Administrator: was no, now maybe." },
    { name: "bea", isAdmin: "no", gains: "" },
    { name: "sso", kind: "identityProvider", findings: "administrator: m" },
    { name: "cleo", otherChanges: "No longer listed." },
  ]);
});

test("a CSV cell fits a spreadsheet, and says what it left out", () => {
  const adminReasons = Array.from({ length: 120 }, (_, index) => `Reason ${index} `.padEnd(300, "x"));
  const users = [{ ...amy, adminReasons, description: "😀".repeat(20_000), email: "x".repeat(32_767) }];
  const [row] = cellsOf(renderReport({ users }, "csv"));
  for (const cell of Object.values(row)) expect(cell.length).toBeLessThanOrEqual(32_767);
  expect(row.adminReasons.split("\n")).toEqual([
    ...adminReasons.slice(0, 108),
    expect.stringContaining("12 more lines"),
  ]);
  expect(row.description).toMatch(/^(😀)+\n\[Left out .* 7354 more characters/u);
  expect(row.email).toBe(users[0].email);
});

test.each([
  [1, 'for the user "u0"'],
  [2, 'for the users "u0", "u1"'],
  [7, "for 7 of the 9 users in both results"],
  [9, "for all 9 users in both results"],
])("facts that one result lacks for %i of 9 users are not compared %s", (lacking, whom) => {
  const users = Array.from({ length: 9 }, (_, id) => ({ id: `${id}`, name: `u${id}`, groups: [], roles: [] }));
  const since = { users: users.map((user, index) => (index < lacking ? { id: user.id, name: user.name } : user)) };
  expect(wordsIn("table", { users, delegations: [] }, { since })).toContain(
    `Not compared: delegations. One of the two results lacks these facts. Not seen: Not compared ${whom}: groups, roles.`,
  );
});

test("each format shows the earlier result's assumed date", () => {
  const evidence = { formatVersion: 1, readAt: "2026-01-01T00:00:00Z", version: "1", signedInAs: "amy" };
  const since = { users: [amy], evidence: { ...evidence, asOf: "2020-09-30T00:00:00Z" } };
  for (const format of ["table", "markdown", "html"])
    expect(wordsIn(format, { users: [amy], evidence }, { since })).toMatch(/Earlier result: .* was 2020-09-30\./);
  expect(cellsOf(renderReport({ users: [amy], evidence }, "csv", { since }))).toMatchObject([
    { assumedDate: "", earlierReadAt: evidence.readAt, earlierAssumedDate: "2020-09-30T00:00:00Z" },
  ]);
});

test("a newcomer's line says what the newcomer holds", () => {
  const role = (name, group?) => ({ name, scope: "domain", group });
  const accessKeys = [true, false].map((active) => ({
    id: `${active}`,
    active,
    createdAt: "2026-01-01T00:00:00Z",
    lastUsedAt: null,
  }));
  const users = [
    { ...amy, groups: ["ops"], roles: [role("Storage"), role("Compute", "ops")], accessKeys },
    { id: "2", name: "bea", roles: [role("Compute", "ops")] },
  ];
  const roles = [..."abcdefg"].map((name) => role(name));
  const delegations = [{ kind: "agency", id: "3", name: "d", party: "P", expiresAt: null, isAdmin: false, roles }];
  const rows = cellsOf(renderReport({ users, delegations }, "csv", { since: { users: [], delegations: [] } }));
  expect(rows.map(({ gains }) => gains)).toEqual([
    'New user, in ops, with the role "Storage" on the account, with 1 active access key.',
    'New user, with the role "Compute" on the account through the group "ops".',
    expect.stringMatching(/^New. Lets in P, with the roles "a" .* "e" on the account and 2 more\.$/),
  ]);
});

test("an administrator's approval that has run out shows as lapsed, and another rule's or a namesake's does not", () => {
  const users = ["amy", "bea", "cleo", "cleo"].map((name, id) => ({ id: `${id}`, name, isAdmin: true }));
  const findings = users.map(({ id, name }) => ({ rule: "administrator", userId: id, userName: name, message: "m" }));
  const lapsed = [
    ["amy", "administrator"],
    ["bea", "mfaMissing"],
    ["cleo", "administrator"],
  ].map(([name, rule]) => ({ name, rule, reason: "r", until: "2020-01-01T00:00:00Z" }));
  expect(wordsIn("table", { users, findings, lapsed })).toContain(
    "APPROVED amy lapsed on 2020-01-01 bea no cleo 2 no cleo 3 no",
  );
});

test("a printed page can be read alone: counts have their nouns, headings their rule and the sign-off its date", async () => {
  const audit = await fullAudit();
  const evidence = { formatVersion: 1, readAt: "2026-01-02T03:04:00Z", version: "1", signedInAs: "amy" };
  const html = renderReport({ ...audit, evidence }, "html");
  expect(html).toContain("Findings</a> <small>(8 findings)</small>");
  expect(html).toContain('Finding<span class="print">: Administrator</span></th></tr></thead>');
  expect(html).toMatch(/id="sign-off".*Read: 2026-01-02 03:04 UTC/);
  expect(renderReport(audit, "html", { asOf: "2026-05-06" })).toMatch(/id="sign-off".*As of 2026-05-06/);
});
