// Seeded mappings on a real Keystone, held against the tokens that a hostile provider gets. MAPPINGS=500 runs more.
import { auditUsers } from "../../provider/iam/audit";
import * as ways from "../../provider/iam/delegations";
import * as client from "../../provider/iam/users";
import { CORP, ldapId, loadAccount } from "../../scripts/tools/keystone-account";
import { recordingContext } from "../support/helpers";
import { BRANCH, describeReleases } from "../support/keystone";
import { ACCOUNT, randomMapping } from "../support/random-mapping";
import { administers, byToken, projectsOf, signInWith, tokenFor } from "../support/tokens";

const COUNT = Number(globalThis.MACHINE_ENVIRONMENT.MAPPINGS ?? 20);
const TOGETHER = 5;

describeReleases("a provider's mapping", ["30", "25"], (server) => {
  const read = (call, args) => call({ ...args, connection: server.system }, recordingContext());

  /** Who signed in, and whether any of them got a token that administers. */
  async function attack({ id }, attempts) {
    let hasSignedIn = false;
    for (const headers of attempts) {
      const token = await signInWith(server.keystone, id, headers);
      hasSignedIn ||= Boolean(token);
      for (const project of token ? await projectsOf(server.keystone, token) : []) {
        const scoped = await tokenFor(server.keystone, byToken(token), { project });
        if (administers(scoped)) return { hasSignedIn, administratorId: token.user.id };
      }
    }
    return { hasSignedIn };
  }

  /** The package reads first, since a sign-in leaves grants behind that would give the answer away. */
  async function compare(cases) {
    await loadAccount(server.keystone, { ...ACCOUNT, providers: cases.map(({ provider }) => provider) });
    const { delegations } = await read(ways.getDelegations, { kinds: ["identityProvider"] });
    const outcomes = [];
    for (const { provider, attempts } of cases) {
      const { isAdmin } = delegations.find(({ id }) => id === provider.id);
      outcomes.push({ provider, isAdmin, ...(await attack(provider, attempts)) });
    }
    const { ids: ordinary } = await read(client.getUsers, { isAdmin: false });
    expect(outcomes.filter(({ administratorId }) => ordinary.includes(administratorId))).toEqual([]);
    return outcomes;
  }

  const [name, claim] = [{ type: "HTTP_X_NAME" }, { type: "HTTP_X_GROUPS" }];
  const visitor = { user: { name: "{0}" } };
  const inBranch = { domain: { name: "Branch" } };
  const opsOf = (domain) => `JSON:{"name":"ops","domain":{"name":"${domain}"}}`;
  const local = (user) => ({ remote: [name], local: [{ user: { ...user, type: "local" } }] });
  const groups = (text, filter = {}) => ({
    remote: [name, { ...claim, ...filter }],
    local: [visitor, { groups: text, ...inBranch }],
  });

  test.each([
    ["a local user by id, beside a domain", local({ id: "{0}", ...inBranch }), "boss-id", "", true],
    [
      "a local user by name, in a domain without administrators",
      local({ name: "{0}", ...inBranch }),
      "boss",
      "",
      false,
    ],
    [
      "a local user by name, beside another's id",
      local({ id: "clerk-id", name: "{0}", domain: { id: "default" } }),
      "boss",
      "",
      true,
    ],
    [
      "a local user by id, behind a name that may be empty",
      local({ id: "boss-id", name: "{0}", ...inBranch }),
      "",
      "",
      true,
    ],
    [
      "a local user in a domain by name, beside another's id",
      local({ name: "{0}", domain: { id: BRANCH, name: "Default" } }),
      "boss",
      "",
      true,
    ],
    [
      "a new user in a domain that LDAP serves",
      { remote: [name], local: [{ user: { name: "{0}", domain: { id: CORP } } }] },
      "boss",
      "",
      true,
    ],
    [
      "a new user of a fixed name there",
      { remote: [name], local: [{ user: { name: "guest", domain: { id: CORP } } }] },
      "boss",
      "",
      false,
    ],
    [
      "a whitelist with an administrators' group as JSON",
      groups("{1}", { whitelist: [opsOf("Default")] }),
      "v",
      opsOf("Default"),
      true,
    ],
    [
      "a whitelist with another group as JSON",
      groups("{1}", { whitelist: [opsOf("Branch")] }),
      "v",
      opsOf("Default"),
      false,
    ],
    ["a group's name with a suffix", groups("{1}-x"), "v", `['${opsOf("Default")}'] #`, true],
    ["a group's name with a prefix", groups("x-{1}"), "v", `['${opsOf("Default")}'] #`, false],
    [
      "a placeholder inside a list",
      { ...groups(""), local: [visitor, { group_ids: '["x-{1}"]' }] },
      "v",
      'id", "ops-id',
      true,
    ],
  ])("with %s, the provider administers if its token does", async (_, rule, sentName, sentGroups, isAdmin) => {
    const provider = { id: "sso", domain: "default", rules: [rule] };
    const [outcome] = await compare([{ provider, attempts: [{ "x-name": sentName, "x-groups": sentGroups }] }]);
    expect([outcome.isAdmin, Boolean(outcome.administratorId)]).toEqual([isAdmin, isAdmin]);
  });

  test("a provider whose new users can pass for LDAP's gets another fingerprint with each administrator there", async () => {
    const providers = [{ id: "sso", domain: CORP, rules: [{ remote: [name], local: [visitor] }] }];
    async function fingerprintWith(...grants) {
      await loadAccount(server.keystone, { ...ACCOUNT, providers, grants: [...ACCOUNT.grants, ...grants] });
      const { findings } = await read(auditUsers, { rules: { delegatedAdministrator: true } });
      return findings.map(({ fingerprint }) => fingerprint);
    }
    const before = await fingerprintWith();
    expect(before).toEqual([expect.stringMatching(/^v1:/)]);
    expect(await fingerprintWith({ user: "clerk-id", role: "admin" })).toEqual(before);
    expect(await fingerprintWith({ user: ldapId("user", "clerk"), role: "admin" })).not.toEqual(before);
  });

  const schemasOf = async () => (await fetch(new URL("/mapping-schemas", server.keystone.authUrl))).json();

  test("the generator uses every key of this release's schemas", async () => {
    const schemas = await schemasOf();
    const used = Array.from({ length: 300 }, (_, seed) => [...randomMapping(seed + 1, schemas).used]).flat();
    const keysIn = (node) =>
      Object.entries(node ?? {}).flatMap(([key, value]) => [
        ...(key === "properties" ? Object.keys(value) : []),
        ...(typeof value === "object" ? keysIn(value) : []),
      ]);
    const unused = new Set(keysIn(schemas).filter((key) => !used.some((place) => place.split(".").includes(key))));
    expect([...unused]).toEqual(["rules", "schema_version"]);
  });

  test(
    `of ${COUNT} seeded mappings, none gives an administrator's token unnoticed`,
    async () => {
      const schemas = await schemasOf();
      const outcomes = [];
      for (let first = 1; first <= COUNT; first += TOGETHER) {
        outcomes.push(
          ...(await compare(Array.from({ length: TOGETHER }, (_, index) => randomMapping(first + index, schemas)))),
        );
      }
      const count = (holds) => outcomes.filter(holds).length;
      const tally = {
        signedIn: count(({ hasSignedIn }) => hasSignedIn),
        administered: count(({ administratorId }) => administratorId),
        flagged: count(({ isAdmin }) => isAdmin),
        clearedAndSignedIn: count(({ isAdmin, hasSignedIn }) => !isAdmin && hasSignedIn),
      };
      if (globalThis.MACHINE_ENVIRONMENT.MAPPINGS) process.stderr.write(`${JSON.stringify(tally)}\n`);
      const missed = outcomes.filter(({ isAdmin, administratorId }) => administratorId && !isAdmin);
      expect(missed.map(({ provider }) => JSON.stringify(provider))).toEqual([]);
      expect(Math.min(...Object.values(tally))).toBeGreaterThan(0);
    },
    COUNT * 60_000,
  );
});
