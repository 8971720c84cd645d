// Open Telekom Cloud IAM, as its API documentation describes it.
import type { Client } from "../../client";
import type { User } from "../../schema/user";
import { Shared } from "../../shared";
import type { DelegationRecord, Directory, Listing, Selection } from "../directory";
import { addAccessKeys } from "./access-keys";
import { domainIdOf, ownAccount } from "./account";
import { readPolicy } from "./account-policy";
import { listAgencies } from "./agencies";
import { Api } from "./api";
import { blindSpots, type DelegationsRead } from "./blind-spots";
import { detailFacts } from "./details";
import { fetchProviders } from "./federation";
import { OtcGroups } from "./groups";
import { addMfa } from "./mfa";
import { probeOf } from "./probe";
import { providerRecords } from "./providers";
import { OtcRoles } from "./roles";
import { listUsers } from "./users";

export function openOtc(client: Client, { isRecognised }: { isRecognised: boolean }): Directory {
  const api = new Api(client, isRecognised);
  const groups = new OtcGroups(api);
  const roles = new OtcRoles(api, groups);
  const read: DelegationsRead = {};
  const records = new Shared<DelegationRecord[]>();
  const providers = (): Promise<DelegationRecord[]> =>
    records.get(async () => {
      read.providers = await fetchProviders(api);
      return providerRecords(api, roles, read.providers);
    });

  async function list(selection: Selection, userId?: string): Promise<Listing> {
    // An account's list is one short request, and the call for one user needs another permission.
    const fetch = async (): Promise<User[]> => {
      const users = await listUsers(api, selection);
      return userId === undefined ? users : users.filter(({ id }) => id === userId);
    };
    return {
      users: await fetch(),
      // The cloud documents no cut in its list, and `otc-iam check` holds the list against the quota.
      unlisted: () => Promise.resolve([]),
      again() {
        client.lookAgain();
        return fetch();
      },
      blindSpots: (users, topics) => Promise.resolve(blindSpots(users, topics, read)),
    };
  }

  return {
    serverName: isRecognised ? "Open Telekom Cloud" : "A server that is read as Open Telekom Cloud",
    list,
    domainIdOf: (name) => domainIdOf(api, name),
    account: () => ownAccount(api),
    groups,
    roles,
    probe: probeOf(api),
    facts: {
      ...detailFacts(api),
      mfa: (users) => addMfa(api, users),
      accessKeys: (users) => addAccessKeys(api, users),
    },
    delegations: {
      async agency() {
        read.agencies = await listAgencies(api, roles, providers);
        return read.agencies;
      },
      identityProvider: providers,
    },
    policy: (parts) => readPolicy(api, parts),
  };
}
