// All that Keystone offers beyond its list of users.
import type { User } from "../../schema/user";
import { Shared } from "../../shared";
import type { DelegationSource, Features, Listing } from "../directory";
import { USER_ROWS } from "../user-rows";
import { type Api, isRefusal, resource } from "./api";
import { blindSpotsOf } from "./blind-spots";
import { listApplicationCredentials } from "./delegations/application-credentials";
import { listIdentityProviders } from "./delegations/identity-providers";
import { Owners } from "./delegations/owners";
import { listTrusts } from "./delegations/trusts";
import type { Domains } from "./domains";
import { externalUsers } from "./external-users";
import { Federation } from "./federation";
import { GroupLists } from "./groups";
import { Memberships } from "./memberships";
import { addMfa } from "./mfa";
import { Permissions } from "./permissions";
import { readPolicy } from "./policy";
import { ProviderRights } from "./provider-rights";
import { KeystoneRoles } from "./roles";
import { unlistedUsers } from "./unlisted";
import { EVERYONE, type Users } from "./users";

const nothingToAdd = (): Promise<User[]> => Promise.resolve([]);

interface KeystoneFeatures extends Features {
  unlisted: ReturnType<typeof unlistedUsers>;
  blindSpots(domainsReadInPart: string[]): Listing["blindSpots"];
}

export function featuresOf(api: Api, domains: Domains, users: Users): KeystoneFeatures {
  const groupLists = new GroupLists(api, domains);
  const federation = new Federation(api, domains, users);
  const memberships = new Memberships(api, domains, users, federation);
  const permissions = new Permissions(api, groupLists);
  const providerRights = new ProviderRights(domains, federation, permissions);
  const roles = new KeystoneRoles(permissions, memberships, federation, providerRights);
  const owners = new Owners(api, domains, users);
  const external = externalUsers(users, domains, federation);
  const unlisted = unlistedUsers(api, users, memberships, permissions);

  /** Everyone who can hold a role. A domain that is refused is an error here, since its delegations would be missed. */
  const allUsers = new Shared<User[]>();
  const everyone = (): Promise<User[]> =>
    allUsers.get(async () => {
      const { users: listed, refusal } = await users.everyone();
      if (refusal?.code === "FORBIDDEN") throw refusal;
      return [...listed, ...(await unlisted(EVERYONE, { roles: true }))];
    });

  const explained =
    (source: DelegationSource): DelegationSource =>
    (sample) =>
      api.explainingAccessRules(source(sample));

  return {
    unlisted,
    blindSpots: (domainsReadInPart) => blindSpotsOf(api, domains, external, domainsReadInPart),
    async withUnknownExpiry(some) {
      // Without the list of providers, each user would have to be asked.
      if (isRefusal(await federation.providers())) {
        const inLdap = await domains.inLdapAmong(some);
        return some.filter(({ domainId }) => inLdap.has(domainId));
      }
      const { inLdap, federated } = await external(some);
      return [...inLdap, ...federated];
    },
    groups: {
      list: groupLists.list,
      membersOf: (group, some) => memberships.membersOf(group, some),
      groupsOf: (some) => memberships.all(some, () => groupLists.whole()),
    },
    roles,
    probe: {
      list(filters) {
        const list = resource("/v3/users", "list_users", filters);
        return api.list(list, USER_ROWS, api.capped(list));
      },
      trustedFilters: ["domain_id", "name"],
      // Under system scope the list has the copies that LDAP's users leave when they sign in, which no filter finds.
      async filterable(rows) {
        if (!api.scope.token?.system) return rows;
        const inLdap = await domains.inLdapAmong(rows.map((row) => ({ domainId: String(row.domain_id) })));
        return rows.filter((row) => !inLdap.has(String(row.domain_id)));
      },
    },
    facts: {
      mfa: (some) => addMfa(some, users, external),
      // The list has every address, and no user is limited to the API.
      email: nothingToAdd,
      accessMode: nothingToAdd,
    },
    delegations: {
      identityProvider: explained(() =>
        listIdentityProviders({ domains, federation, permissions, providerRights, roles, everyone }),
      ),
      trust: explained(() => listTrusts(api, owners, () => permissions.implications())),
      applicationCredential: explained(async (sample) => {
        // A trial needs the same permissions as the call.
        const all = await everyone();
        return listApplicationCredentials(api, owners, sample ?? all);
      }),
    },
    policy: (parts) => api.explainingAccessRules(readPolicy(api, parts)),
  };
}
