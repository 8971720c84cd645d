import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { marked } from "marked";
import { auditUsers, getUsers, renderReport } from "../../../../sdk";
import { demoUsers } from "../../../../sdk/testing";
import { fakeIam } from "../../../support/resources";

const asOf = new Date("2027-01-01T12:00:00Z");
const HOSTILE = [
  "=1+1",
  "<img src=x onerror=alert(1)>",
  "a|b",
  "a\\|b",
  "@everyone",
  "two\r\nlines",
  "[x](https://example.com)",
  "**b** `c` &amp;",
  "www.example.com",
  "\u001b[31mred",
  '"q", r;=2',
];

/** An audit in which `text` stands wherever someone's own words can. */
function resultWith(text) {
  const finding = { rule: "mfaMissing", userId: "id", userName: text, message: text };
  const roles = [{ name: text, scope: "project", scopeName: text, group: text }];
  const rights = { roles, isAdmin: true, adminReasons: [text] };
  const users = [
    { id: "id", name: text, description: text, email: text, groups: [text], passwordExpiresAt: null, ...rights },
  ];
  const scope = { endpoint: text, accountId: `id ${text}`, accountName: text, filters: {}, blindSpots: [text] };
  const approval = { reason: text, approvedBy: text, until: "2030-01-01T00:00:00Z" };
  return {
    users,
    findings: [finding],
    exempted: [{ ...finding, ...approval }],
    scope,
    lapsed: [{ name: text, ...approval }],
    delegations: [{ kind: "trust", id: "id", name: text, party: text, expiresAt: null, ...rights }],
    policy: { password: { pattern: text } },
    evidence: { formatVersion: 1, readAt: "2027-01-01T00:00:00Z", version: text, signedInAs: text },
  };
}
const tagsOf = (html) => html.replaceAll(' class="long"', "").match(/<[^>]*>/g);
const cellsOf = (csv) => parse(csv, { bom: true, columns: true });

async function demoAudit() {
  const { connection } = await fakeIam({ users: demoUsers(asOf) });
  return auditUsers({ asOf, exemptions: [{ name: "break-glass", reason: "Sealed", until: "2030-01-01" }], connection });
}

test("no text changes the structure of any format", () => {
  const shapeOf = (text) => {
    const result = resultWith(text);
    const since = { ...result, users: [{ id: "id", name: `${text}.`, groups: [] }], delegations: [] };
    const options = { title: `${text}.`, since };
    result.scope.filters.name = `${text}.`;
    return [result, [result]].map((given) => [
      tagsOf(renderReport(given, "html", options)),
      tagsOf(marked.parse(renderReport(given, "markdown", options))),
      cellsOf(renderReport(given, "csv")).map(Object.keys),
    ]);
  };
  const texts = fc.array(fc.oneof(fc.constantFrom(...HOSTILE), fc.string({ minLength: 1 })), {
    minLength: 1,
    maxLength: 3,
  });
  fc.assert(
    fc.property(texts, (parts) => void expect(shapeOf(parts.join(" "))).toEqual(shapeOf("plain"))),
    { numRuns: 300, examples: HOSTILE.map((text) => [[text]]) },
  );
});

test("Markdown leads with the findings, keeps the words, and mentions nobody", async () => {
  const markdown = renderReport(await demoAudit(), "markdown");
  expect(markdown.match(/^#.*/gm)).toEqual(["# IAM access review", "## Findings", "## Exempted", "## Users"]);
  expect(markdown).toContain("9 findings for 7 of 12 users. 2 exempted.");
  expect(markdown).toContain("| support | Password expired | The password expired on 2026-12-28. |");
  expect(marked.parse(renderReport(resultWith("@everyone #1 a|b"), "markdown"))).toContain(
    "<td>@&#8203;everyone #&#8203;1 a&#124;b</td>",
  );
});

test.each([
  ["Zoë Müller", "Zoë Müller"],
  ['say "hi", twice\r\nok', 'say "hi", twice\nok'],
  ["=1+1", "'=1+1"],
  [" +1", "' +1"],
  ["\t@SUM(A1)", "' @SUM(A1)"],
  ["a;=1+1", "a;'=1+1"],
  ["0012345", "'0012345"],
  ["1e5", "'1e5"],
  ["MAR-1", "'MAR-1"],
])("CSV writes %j as %j", (text, cell) => {
  const csv = renderReport(resultWith(text), "csv");
  expect(csv).toMatch(/^\ufeffname,.*\r\n[^]*\r\n$/);
  expect(cellsOf(csv)[0]).toMatchObject({ name: cell, description: cell, blindSpots: cell, signedInAs: cell });
});

test("CSV has a row for each user, and keeps unknown apart from none", async () => {
  const rows = Object.fromEntries(cellsOf(renderReport(await demoAudit(), "csv")).map((row) => [row.name, row]));
  expect(Object.keys(rows)).toHaveLength(12);
  expect(rows["break-glass"]).toMatchObject({
    loginProtection: "none",
    passwordExpiresAt: "never",
    findings: "",
    exempted: expect.stringContaining("(Sealed, until 2030-01-01)"),
  });
  expect(rows["ops-oncall"].findings.split("\n")).toHaveLength(2);
  expect(rows.contractor).toMatchObject({ enabled: "no", loginProtection: "" });
});

test("HTML stands alone, and counts each expiry once", async () => {
  const html = renderReport(await demoAudit(), "html", { asOf });
  expect(html).not.toMatch(/<script|<link|src=|href="[^#]|url\(|@import/);
  expect(html.match(/(?<=<h2>)[^<]+/g)).toEqual([
    "Findings",
    "Exempted",
    "Password expiries by week",
    "Users",
    "Sign-off",
  ]);
  expect(html.match(/(?<=<b>)\d*(?=<\/b><i)/g).map(Number)).toEqual([1, 1, 2, 0, 0, 1, 0, 1, 0, 1, 0, 1, 1]);
  expect(html).toContain("Expiring later: 1 password.");
  expect(html).toContain("<b>3</b>expiring within 14 days");
});

test("HTML's totals and timeline agree on the 14th day, and an omitted field gets no total", () => {
  const user = { id: "1", name: "a" };
  const html = renderReport({ users: [{ ...user, passwordExpiresAt: "2027-01-15T12:00:00Z" }] }, "html", { asOf });
  expect(html).toMatch(/<b>1<\/b>expiring within[^]*<li class="soon"><b>1</);
  expect(renderReport({ users: [user] }, "html")).not.toMatch(/expired password|<\/b>disabled/);
});

test.each(["markdown", "csv", "html"])(
  "%s takes a plain list, an empty one and one without expiries",
  async (format) => {
    const { connection } = await fakeIam();
    expect(renderReport(await getUsers({ omitFields: ["passwordExpiresAt"], connection }), format)).toContain(
      "dev-backend",
    );
    expect(renderReport(await getUsers({ name: "nobody", connection }), format)).not.toMatch(/finding|NaN|undefined/i);
  },
);

test.each(["markdown", "html"])("%s says which rules were checked, and which were not", async (format) => {
  const { connection } = await fakeIam();
  const report = renderReport(await auditUsers({ rules: { inactiveDays: 30, mfaMissing: false }, connection }), format);
  expect(report.replace(/<[^>]*>/g, "")).toMatch(
    /Checked: Inactive \(30 days\)\.\s+Not checked: Password expired.*No MFA/,
  );
});

test("CSV tells no groups from unknown ones, and one group from two", () => {
  const users = [[], undefined, ["x, y"], ["x", "y"]].map((groups) => ({ id: "id", name: "a", groups }));
  expect(cellsOf(renderReport({ users }, "csv")).map(({ groups }) => groups)).toEqual(["none", "", '"x, y"', "x, y"]);
});

test("a wrong format or result is refused", () => {
  expect(() => renderReport({ users: [] }, "htm")).toThrow('did you mean "html"');
  expect(() => renderReport(Promise.resolve({ users: [] }), "csv")).toThrow("Await it");
  expect(() => renderReport("users", "csv")).toThrow("result: expected object");
  expect(() => renderReport([], "csv")).toThrow("at least one result");
  expect(() => renderReport([{ name: "a user" }], "csv")).toThrow("result.0.users");
});

const wordsOf = (report, format) =>
  (format === "html" ? report.split("<body>")[1] : marked.parse(report))
    .replace(/<[^>]*>/g, " ")
    .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))
    .replaceAll("&quot;", '"')
    .replaceAll("\u200b", "")
    .replace(/\s+/g, " ")
    .trim();

describe.each(["markdown", "html"])("%s as evidence", (format) => {
  test("opens with the title, date, account, filters and rules, shows administrators, and holds no credential", async () => {
    const iam = await fakeIam({ users: demoUsers(asOf) });
    const audit = await auditUsers({
      isAdmin: true,
      rules: { mfaMissing: true },
      include: ["roles"],
      connection: iam.connection,
    });
    const report = renderReport(audit, format, { title: "Q1 review", asOf });
    const words = wordsOf(report, format);
    const { domainName, domainId, password, userName } = iam.credentials;
    expect(words).toMatch(/^Q1 review 2 findings for 2 of 5 users\. As of 2027-01-01\./);
    expect(words).toContain(
      `Account: ${domainName}, id ${domainId}, at ${new URL(iam.authUrl).origin}. Filters: Only users with isAdmin = true. Checked: No MFA.`,
    );
    expect(words).toMatch(
      /Administrators User Enabled Why .* ci-deployer yes Holds "User provisioning" on the account/,
    );
    for (const secret of [password, userName]) expect(report).not.toContain(secret);
  });

  test("of several accounts names each, also one without findings and one that was only listed", async () => {
    const iam = await fakeIam({ users: [{ id: "1", name: "ours" }] });
    const { agencyName, agencyDomainName, agencyDomainId } = iam.credentials;
    iam.users.push({ id: "1", name: "theirs", domainId: agencyDomainId, loginProtection: "sms" });
    const connections = [iam.connection, { ...iam.connection, agencyName, agencyDomainName }];
    const audits = await Promise.all(
      connections.map((connection) => auditUsers({ rules: { mfaMissing: true }, connection })),
    );
    const words = wordsOf(renderReport([...audits, { users: [] }], format), format);
    expect(words).toMatch(
      /FAKE-ACCOUNT, id .* Result: 1 finding .*FAKE-CUSTOMER, id .* Result: No findings among 1 user/,
    );
    expect(words).toContain("Account: Result (3). Checked: Nothing.");
    expect(words).toMatch(/Account Name .* OTC-FAKE-ACCOUNT ours .* OTC-FAKE-CUSTOMER theirs/);
    expect(cellsOf(renderReport(audits, "csv"))).toMatchObject([
      { account: "OTC-FAKE-ACCOUNT", findings: expect.stringContaining("mfaMissing") },
      { account: "OTC-FAKE-CUSTOMER", findings: "" },
    ]);
  });
});

test("HTML groups the findings by rule, the worst first", async () => {
  const { connection } = await fakeIam({ users: demoUsers(asOf) });
  const rules = { passwordExpiresWithinDays: 14, inactiveDays: 90, mfaMissing: true, administrator: true };
  const html = renderReport(await auditUsers({ rules, asOf, connection }), "html");
  expect([...html.matchAll(/<h3[^>]*>(.*?) <small>(.*?)</g)].map(([, title, total]) => `${title}: ${total}`)).toEqual([
    "Administrator: high · 5 findings",
    "No MFA: high · 2 findings",
    "Inactive: medium · 2 findings",
    "Password expires soon: low · 3 findings",
  ]);
});

test("CSV keeps each released column in its place, with the new ones after them", async () => {
  const [headings] = renderReport([await demoAudit()], "csv").split("\r\n");
  expect(headings).toBe(
    "\ufeffname,id,domainId,enabled,email,description,passwordExpiresAt,passwordChangeRequired,passwordStrength,groups," +
      "mfaDevice,loginProtection,activeAccessKeys,lastLoginAt,createdAt,accessMode,isAccountOwner,findings,exempted," +
      "isAdmin,adminReasons,roles,account,kind,lapsed,blindSpots",
  );
});

test("a finding gives the id of a user whose name repeats", () => {
  const users = [
    ["1", "twin"],
    ["2", "twin"],
    ["3", "single"],
  ].map(([id, name]) => ({ id, name }));
  const findings = users
    .slice(1)
    .map(({ id, name }) => ({ rule: "groupMissing", userId: id, userName: name, message: "m" }));
  expect(renderReport({ users, findings }, "markdown")).toContain(
    "| twin | 2 | No group | m |\n| single |  | No group | m |",
  );
});
