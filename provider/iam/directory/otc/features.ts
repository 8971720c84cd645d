// All that the cloud offers beyond its list of users.
import { Shared } from "../../shared";
import type { DelegationRecord, Features, Listing } from "../directory";
import { addAccessKeys } from "./access-keys";
import { readPolicy } from "./account-policy";
import { listAgencies } from "./agencies";
import type { Api } from "./api";
import { blindSpots, type DelegationsRead } from "./blind-spots";
import { detailFacts } from "./details";
import { fetchProviders } from "./federation";
import { OtcGroups } from "./groups";
import { addMfa } from "./mfa";
import { probeOf } from "./probe";
import { providerRecords } from "./providers";
import { OtcRoles } from "./roles";

export function featuresOf(api: Api): Features & Pick<Listing, "blindSpots"> {
  const groups = new OtcGroups(api);
  const roles = new OtcRoles(api, groups);
  const read: DelegationsRead = {};
  const records = new Shared<DelegationRecord[]>();
  const providers = (): Promise<DelegationRecord[]> =>
    records.get(async () => {
      read.providers = await fetchProviders(api);
      return providerRecords(api, roles, read.providers);
    });

  return {
    withUnknownExpiry: () => Promise.resolve([]),
    blindSpots: (users, topics) => Promise.resolve(blindSpots(users, topics, read)),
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
