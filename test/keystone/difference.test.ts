// Seeded accounts on a real Keystone, held against the tokens of everyone in them. SEEDS=50 runs more.
import * as ways from "../../provider/iam/delegations";
import * as client from "../../provider/iam/users";
import { RELEASES } from "../../scripts/tools/keystone";
import { CORP, ldapId, loadAccount, runSql } from "../../scripts/tools/keystone-account";
import { recordingContext } from "../support/helpers";
import { BRANCH, describeReleases } from "../support/keystone";
import { chanceOf, DOMAINS, PROJECTS, randomAccount } from "../support/random-account";
import * as tokens from "../support/tokens";

const SEEDS = Array.from({ length: Number(globalThis.MACHINE_ENVIRONMENT.SEEDS ?? 2) }, (_, index) => index + 1);
const DOMAIN_NAMES = { default: "Default", [BRANCH]: BRANCH, [CORP]: "corp" };

const at = (scope, scopeName) => (role) => role.scope === scope && role.scopeName === scopeName;
/** Each scope of a token, and which of our roles apply there. */
const SCOPES = [
  { label: "system", scope: { system: { all: true } }, applies: at("system") },
  ...DOMAINS.map((id) => ({ label: id, scope: { domain: { id } }, applies: at("domain", DOMAIN_NAMES[id]) })),
  ...PROJECTS.map(({ id, domain }) => ({
    label: id,
    scope: { project: { id } },
    applies: (role) => at("project", id)(role) || at("allProjects", DOMAIN_NAMES[domain])(role),
  })),
];
/** Keystone fails on a federated token with system scope. It puts system roles, without those implied, in all others. */
const FEDERATED_SCOPES = SCOPES.slice(1);
const namesOf = (roles) => [...new Set(roles.map(({ name }) => name))].sort();

describeReleases("what Keystone's tokens hold", Object.keys(RELEASES), (server) => {
  let keystone;
  const seen = { administrators: 0, others: 0, working: 0, stopped: 0 };
  beforeAll(() => void (keystone = server.keystone));

  const tokensOf = (identity, scopes = SCOPES) =>
    Promise.all(scopes.map(({ scope }) => tokens.tokenFor(keystone, identity, scope)));
  const read = (call, args, isSystem) => {
    const connection = isSystem ? { ...keystone.admin, projectName: undefined, systemScope: true } : keystone.admin;
    return call({ ...args, connection }, recordingContext());
  };

  describe.each(SEEDS)("in account %i", (seed) => {
    const account = randomAccount(seed);
    const purge = () => account.isPurged && runSql(keystone, "DELETE FROM id_mapping");
    let people, federated;

    beforeAll(async () => {
      await loadAccount(keystone, account);
      const logins = [
        ...account.users.map(({ id }) => [id, tokens.byPassword({ id }, keystone.admin.password)]),
        ...account.ldap.people.map((name) => [
          ldapId("user", name),
          tokens.byPassword({ name, domain: { id: CORP } }, `${name}-password`),
        ]),
      ];
      [people, federated] = [[], []];
      for (const [id, identity] of logins) people.push({ id, identity, held: await tokensOf(identity) });

      // The second claim has the groups of every domain, in the form that Keystone lets a provider send.
      const inLdap = Object.keys(account.ldap.groups).map((id) => ({ id, domain: CORP }));
      const everyGroup = [...account.groups, ...inLdap].map(
        ({ id, domain }) => `JSON:${JSON.stringify({ name: id, domain: { id: domain } })}`,
      );
      for (const { id: provider, rules } of account.providers) {
        const passesAll = JSON.stringify(rules[0].remote[1]) === '{"type":"HTTP_X_GROUPS"}';
        for (const [index, groups] of [
          ["none"],
          passesAll ? everyGroup : account.groups.map(({ id }) => id),
        ].entries()) {
          const token = await tokens.singleSignOn(keystone, provider, `${provider}-user-${index}`, groups);
          if (token)
            federated.push({
              id: token.user.id,
              provider,
              held: await tokensOf(tokens.byToken(token), FEDERATED_SCOPES),
            });
        }
      }
    });

    test.each(["system", "project"])(
      "under %s scope no administrator is missed, and no role is made up",
      async (kind) => {
        await purge();
        const admins = await read(client.getUsers, { isAdmin: true }, kind === "system");
        await purge();
        const { users } = await read(client.getUsers, { include: ["roles"] }, kind === "system");
        const rolesOf = (id) => users.find((user) => user.id === id)?.roles ?? [];

        for (const { id, held } of people) {
          const byScope = (namesAt) =>
            Object.fromEntries(SCOPES.map((scope, index) => [scope.label, namesAt(scope, index)]));
          expect({
            id,
            isAdmin: admins.ids.includes(id),
            ...byScope(({ applies }) => namesOf(rolesOf(id).filter(applies))),
          }).toEqual({
            id,
            isAdmin: held.some(tokens.administers),
            ...byScope((_, index) => tokens.roleNamesIn(held[index])),
          });
          seen[admins.ids.includes(id) ? "administrators" : "others"]++;
        }
        // Keystone need not record what a mapping gave, so these may have more than is listed.
        for (const { id, held } of federated) {
          if (held.some(tokens.administers)) expect(admins.ids).toContain(id);
          FEDERATED_SCOPES.forEach(({ applies }, index) =>
            expect(tokens.roleNamesIn(held[index])).toEqual(
              expect.arrayContaining(namesOf(rolesOf(id).filter(applies))),
            ),
          );
        }
      },
    );

    test("a provider administers if a sign-in through it does", async () => {
      await purge();
      const { delegations } = await read(ways.getDelegations, { kinds: ["identityProvider"] }, seed % 2);
      expect(delegations.map(({ id }) => id)).toEqual(["sso-0", "sso-1"]);
      for (const { id, isAdmin, roles } of delegations) {
        const held = federated.filter(({ provider }) => provider === id).flatMap((user) => user.held);
        const given = namesOf(held.flatMap((token) => token?.roles ?? []));
        const elsewhere = roles.filter(({ scope }) => scope !== "system");
        expect(namesOf(roles)).toEqual(expect.arrayContaining(given));
        expect(given).toEqual(expect.arrayContaining(namesOf(elsewhere)));
        if (!isAdmin || elsewhere.length === roles.length) expect(isAdmin).toBe(held.some(tokens.administers));
      }
    });

    test("trusts and credentials hold what their tokens do, also after owners are demoted, disabled and expire", async () => {
      const { maybe, pick, some } = chanceOf(seed);
      const made = [];
      const owners = people.flatMap(({ held }) => held.filter((token) => token?.project).slice(0, 1)).slice(0, 7);
      for (const token of owners) {
        const roles = () => [pick(tokens.roleNamesIn(token))];
        const fields = { name: "job", roles: maybe(0.5) ? undefined : roles().map((name) => ({ name })) };
        const credential = await tokens.createCredential(keystone, token, fields);
        made.push({ id: credential.id, use: () => tokens.tokenFor(keystone, tokens.byCredential(credential)) });
        const trustee = pick(people);
        const { id } = await tokens.createTrust(keystone, token, trustee.id, roles(), { impersonation: maybe(0.5) });
        made.push({ id, use: () => tokens.tokenFor(keystone, trustee.identity, { "OS-TRUST:trust": { id } }) });
      }

      async function compare() {
        await purge();
        const { delegations } = await read(
          ways.getDelegations,
          { kinds: ["trust", "applicationCredential"] },
          seed % 2 || server.release === "25-new-policy",
        );
        const truth = {};
        for (const { id, use } of made) {
          const token = await use();
          if (token) truth[id] = { roles: tokens.roleNamesIn(token), isAdmin: tokens.administers(token) };
          seen[token ? "working" : "stopped"]++;
        }
        expect(
          Object.fromEntries(delegations.map(({ id, roles, isAdmin }) => [id, { roles: namesOf(roles), isAdmin }])),
        ).toEqual(truth);
      }
      await compare();

      // In the database, since the API would delete the credentials too.
      for (const { role, user, group } of some(account.grants, 0.3)) {
        const demote =
          "UPDATE OR IGNORE assignment SET role_id = (SELECT id FROM role WHERE name = 'reader') WHERE actor_id = ?";
        if (role !== "deleted") await runSql(keystone, demote, user ?? group);
      }
      for (const { id } of some(account.users, 0.2))
        await runSql(keystone, "UPDATE user SET enabled = 0 WHERE id = ?", id);
      for (const { id } of some(made, 0.15)) {
        await runSql(keystone, "UPDATE application_credential SET expires_at = 1000000 WHERE id = ?", id);
        await runSql(keystone, "UPDATE trust SET expires_at_int = 1000000 WHERE id = ?", id);
      }
      await compare();
    });
  });

  test("the accounts had cases of each kind", () => {
    for (const count of Object.values(seen)) expect(count).toBeGreaterThan(3);
  });
});
