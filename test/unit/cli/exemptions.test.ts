import { join } from "node:path";
import { parse } from "yaml";
import { renderExemptions } from "../../../cli/exemptions";
import { auditInDetail } from "../../../provider/iam/audit";
import { ADMINISTRATORS } from "../../support/approvals";
import { otcIam } from "../../support/cli";
import { recordingContext } from "../../support/helpers";
import { fakeIam, tempFolder } from "../../support/resources";
import { account } from "../../support/widenings";

const fileWith = (content) => join(tempFolder({ "review.yaml": content }), "review.yaml");
const audit = ({ connection }, args = {}) =>
  auditInDetail({ rules: ADMINISTRATORS, connection, ...args }, recordingContext());
const withReasons = (text) => text.replaceAll('reason: ""', "reason: Known");

test("the exemptions are refused without reasons, and with them cover every finding", async () => {
  const { env } = await fakeIam(account());
  const gate = (...words) =>
    otcIam(env, "audit --extra-rules.administrator --extra-rules.delegated-administrator", ...words);
  const { code, stdout } = await gate("--format", "exemptions");
  expect(code).toBe(1);
  expect(stdout).toMatch(/# +Holds "Provisioning" on the account. It allows iam:users:createUser.\n {2}- name: "ci"/);
  expect(stdout).toMatch(/# +Lets in the account "PARTNER"/);
  expect(await gate("--config", fileWith(stdout))).toMatchObject({
    code: 2,
    output: expect.stringContaining("reason: is empty"),
  });
  const approved = await gate("--format", "exemptions", "--config", fileWith(withReasons(stdout)));
  expect(approved).toMatchObject({
    code: 0,
    stdout: "exemptions: []\n",
    output: expect.not.stringContaining("warning"),
  });
});

test("an exemption without a fingerprint gets a successor, which keeps its end and needs a new reason", async () => {
  const iam = await fakeIam({ users: [{ name: "amy", groups: ["admin"] }] });
  const exemptions = [{ name: "amy", rule: "administrator", reason: "On call", until: "2099-01-01" }];
  const text = renderExemptions(await audit(iam, { exemptions }));
  expect(text).toContain('# It replaces an exemption without a fingerprint: "On call"');
  expect(parse(text).exemptions).toMatchObject([
    { fingerprint: expect.stringMatching(/^v1:/), until: "2099-01-01", reason: "" },
  ]);
});

test("a finding without a fingerprint gets an entry that goes by names, and says so", async () => {
  const detailed = await audit(await fakeIam({ users: [{ name: "amy", groups: ["admin"] }] }));
  Object.assign(detailed.findings[0], { fingerprint: undefined, unread: ['the policy "Deploy"'] });
  const text = renderExemptions(detailed);
  expect(text).toContain('can outlast a gain of access, since the audit could not read the policy "Deploy"');
  expect(parse(text).exemptions).toMatchObject([{ name: "amy", through: ["group:admin"] }]);
});

test.each(["linux", "win32"])("names stay text in the keys and in the comments, on %s", async (platform) => {
  const names = [
    "no",
    "1e5",
    "2027-01-01",
    "*a",
    "a: b #c",
    'x\n  - name: "y"',
    "\u009b\u202e\u2028\u0085\uffff\u{e0041}",
    "Zoë 😀",
  ];
  const users = names.map((name, id) => ({ name, id: `${id}`, roles: [{ name, actions: ["iam:*:*"] }] }));
  const text = renderExemptions(await audit(await fakeIam({ users })), platform);
  expect(text).not.toMatch(platform === "win32" ? /[^\n -~]/ : /(?!\n)[\p{C}\p{Zl}]/u);
  expect(parse(text, { version: "1.1" }).exemptions.map(({ name }) => name)).toEqual(names.toSorted());
});
