// OpenStack Keystone, as version 30 and its source behave.
import type { TokenScope } from "../../auth/caller";
import type { Client } from "../../client";
import type { User } from "../../schema/user";
import { Shared } from "../../shared";
import type { DelegationSource, Directory } from "../directory";
import { USER_ROWS } from "../user-rows";
import { Api, resource } from "./api";
import { blindSpotsOf } from "./blind-spots";
import { listApplicationCredentials } from "./delegations/application-credentials";
import { listIdentityProviders } from "./delegations/identity-providers";
import { Owners } from "./delegations/owners";
import { listTrusts } from "./delegations/trusts";
import { Domains } from "./domains";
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
import { EVERYONE, Users } from "./users";

const nothingToAdd = (): Promise<void> => Promise.resolve();

export function openKeystone(client: Client, scope: TokenScope): Directory {
  const api = new Api(client, scope);
  const domains = new Domains(api);
  const users = new Users(api, domains);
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
      const listed = await users.list(EVERYONE);
      if (users.refusal?.code === "FORBIDDEN") throw users.refusal;
      return [...listed, ...(await unlisted(EVERYONE, { roles: true }))];
    });

  const explained =
    (source: DelegationSource): DelegationSource =>
    (sample) =>
      api.explainingAccessRules(source(sample));

  return {
    serverName: "Keystone",
    users: (selection) => users.list(selection),
    user: (id, selection) => users.one(id, selection),
    unlistedUsers: unlisted,
    domainIdOf: (name) => domains.idOf(name),
    account: (domainId) => domains.only(domainId),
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
      applicationCredential: explained(async (sample) =>
        listApplicationCredentials(api, owners, sample ?? (await everyone())),
      ),
    },
    policy: (parts) => api.explainingAccessRules(readPolicy(api, parts)),
    blindSpots: blindSpotsOf(api, domains, users, external),
  };
}
