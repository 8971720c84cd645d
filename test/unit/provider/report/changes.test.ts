import { compareResults, renderReport } from "../../../../sdk";
import { review } from "../../../support/approvals";
import { inDays } from "../../../support/helpers";
import { fakeIam } from "../../../support/resources";

const STORAGE = { name: "Storage", actions: ["obs:*:*"] };

/** What the reports say after `change`, in an account of ten who are all in one group. */
async function after(change) {
  const users = Array.from({ length: 10 }, (_, n) => ({
    name: `u${n}`,
    groups: ["staff"],
    passwordExpiresAt: inDays(9),
  }));
  const iam = await fakeIam({ users, groupRoles: { staff: [] } });
  const since = await review(iam, { includeAll: true });
  change(iam);
  const today = await review(iam, { includeAll: true });
  const markdown = renderReport(today, "markdown", { since });
  return {
    changes: compareResults(since, today).changes,
    headline: markdown.split("\n")[2],
    rows: markdown.split(/^## (?:Findings|Account policy)/m)[0].match(/^## .*|^\| (?!User|Name|---).*/gm),
    html: renderReport(today, "html", { since }),
  };
}

test("the new administrator comes first, and a group's role and the new passwords are each said once", async () => {
  const { changes, headline, rows } = await after((iam) => {
    for (const user of iam.users) user.passwordExpiresAt = inDays(99);
    iam.users[9].passwordExpiresAt = inDays(1);
    iam.groupRoles.staff.push(STORAGE);
    iam.users[7].roles = [{ name: "secu_admin" }];
  });
  expect(headline).toBe('**1 new administrator: "u7".**');
  expect(rows).toEqual([
    "## New administrators",
    "| u7 | Administrator: was no, now yes. |",
    '| u7 | Gained the role "Security Administrator" on the account. |',
    "## Gains of access",
    '| 10 members of "staff" | Gained the role "Storage" on the account through the group "staff". They are "u0", "u1", "u2", "u3", "u4" and 5 more. |',
    "## Other changes",
    expect.stringMatching(/^\| 9 users \| The password expires later/),
    expect.stringMatching(/^\| u9 \| Password expiry: was/),
  ]);
  expect(changes).toHaveLength(22);
});

test("a group that comes to administer is said once and names every member, after those who were made one by one", async () => {
  const { headline, rows } = await after((iam) => {
    iam.groupRoles.staff.push({ name: "secu_admin" });
    iam.users.push({ name: "zoe", groups: ["admin"] });
  });
  expect(headline).toMatch(/^\*\*11 new administrators: "zoe", "u0"/);
  expect(rows).toEqual([
    "## New administrators",
    "| zoe | New user, an administrator, in admin. |",
    expect.stringMatching(/^\| 10 members of "staff" \| Administrator: was no, now yes. They are "u0", .* "u9". \|$/),
    expect.stringMatching(/^\| 10 members of "staff" \| Gained the role "Security Administrator"/),
  ]);
});

test("a new administrator's name stays text in the headline", async () => {
  const { headline, html } = await after((iam) => iam.users.push({ name: "<b>*x*", groups: ["admin"] }));
  expect(headline).toBe('**1 new administrator: "&#60;b&#62;&#42;x&#42;".**');
  expect(html).not.toContain("<b>*x*");
});

test("the page shows where each role applies, for those who do not administer too", async () => {
  const { html } = await after((iam) => {
    iam.groupRoles.staff.push({ ...STORAGE, scopeName: "eu-de" });
    iam.users[3].roles = [{ name: "readonly", scope: "allProjects" }];
  });
  const text = /<section id="roles">[^]*?<\/section>/.exec(html)[0].replace(/<.*?>/g, " ").replaceAll("&#34;", '"');
  expect(text).toMatch(/"Tenant Guest" on all projects +1 +Held by: u3 /);
  expect(text).toMatch(/"Storage" on the project "eu-de" through the group "staff" +10 +Held by: u0, .* u9 /);
});
