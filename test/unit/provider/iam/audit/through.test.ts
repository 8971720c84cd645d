// The command of 1.2.0 wrote these files from the account in account.json. They are never edited.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { readSaved } from "../../../../../cli/saved";
import { ROOT } from "../../../../../scripts/tools/machine";
import { compareResults, getDelegations, getUsers } from "../../../../../sdk";
import { review } from "../../../../support/approvals";
import { fakeIam } from "../../../../support/resources";

const pathOf = (name) => join(ROOT, "test/fixtures/review-1.2.0", `${name}.json`);
const fixture = (name) => JSON.parse(readFileSync(pathOf(name), "utf8"));

test("the approvals of 1.2.0 cover what they did, with one warning that says how to get fingerprints", async () => {
  expect(await review(await fakeIam(fixture("account")), fixture("approvals"))).toMatchObject({
    findings: [],
    exempted: fixture("audit").exempted,
    warnings: [
      expect.stringMatching(/have no fingerprint.*"Zoë", "ci", "owner", "door", "odd" and 1 more\. Copy each/),
    ],
  });
});

test("they end when they did", async () => {
  const iam = await fakeIam(fixture("account"));
  iam.users[1].groups = ["admin"];
  iam.identityProviders[0].rules[1].remote[0].any_one_of.push("dev");
  iam.agencies[0].trustedAccount = "STRANGER";
  expect((await review(iam, fixture("approvals"))).findings.map(({ userName }) => userName)).toEqual(["ci", "sso"]);
});

test.each(["audit", "users", "delegations"])("the saved %s of 1.2.0 opens whole", async (name) => {
  const derived = { id: undefined, ids: undefined, names: undefined };
  expect(await readSaved(pathOf(name))).toEqual({ ...fixture(name), ...derived, source: pathOf(name) });
});

test("the saved results of 1.2.0 differ from today's only by what has changed in the account", async () => {
  const iam = await fakeIam(fixture("account"));
  const { connection } = iam;
  const changesSince = (name, today) => {
    const saved = fixture(name);
    saved.scope.endpoint = today.scope?.endpoint;
    return compareResults({ ...saved, scope: today.scope && saved.scope }, today).changes;
  };
  const audit = () => review(iam, { ...fixture("approvals"), includeAll: true });
  expect(changesSince("audit", await audit())).toEqual([]);
  expect(changesSince("users", await getUsers({ include: ["groups", "roles"], connection }))).toEqual([]);
  expect(changesSince("delegations", await getDelegations({ connection }))).toEqual([]);

  iam.users[1].roles[0].actions = ["*:*:*"];
  iam.users[2].groups.push("admin");
  expect(changesSince("audit", await audit())).toMatchObject([
    { name: "Zoë", isGain: true, after: 'Is a member of the group "admin".' },
    { name: "ci", isGain: true, after: 'Holds "Provisioning" on the account. It allows *:*:*.' },
  ]);
});
