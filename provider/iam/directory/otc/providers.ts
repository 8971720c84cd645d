// What each identity provider can give to those who sign in through it.
import { mapConcurrently } from "../../client/concurrency";
import type { User } from "../../schema/user";
import { Shared } from "../../shared";
import { quote } from "../../text";
import { anyMakesAdmin, type DelegationRecord, type Rights, type UserRights } from "../directory";
import { type GroupRights, mappedRights, readMapping } from "../mappings";
import type { Api } from "./api";
import { fetchDetails } from "./details";
import { fetchMappings, type Provider } from "./federation";
import type { GrantingGroup, OtcRoles } from "./roles";
import { aboutUser, listEnabled } from "./users";

export interface LinkedUser {
  user: User;
  /** Undefined if the details leave the field out, so that the user may have one. */
  externalId: unknown;
  rights: UserRights;
}

/** What a provider's type makes the cloud go by. */
export interface Routes {
  mappings?: Map<string, unknown>;
  groups?: GrantingGroup[];
  linked?: LinkedUser[];
}

export function providerRecords(api: Api, roles: OtcRoles, providers: Provider[]): Promise<DelegationRecord[]> {
  const shared = new Shared<[Map<string, unknown>, GrantingGroup[]]>();

  async function routesOf({ protocols, ssoType }: Provider): Promise<Routes> {
    if (protocols.length === 0) return {};
    if (ssoType === "iam_user_sso") return { linked: await linkedUsers(api, roles) };
    if (ssoType !== "virtual_user_sso") return {};
    const [mappings, groups] = await shared.get(() => Promise.all([fetchMappings(api), roles.ofGroups()]));
    return { mappings, groups };
  }

  return mapConcurrently(providers, async (provider) => {
    const routes = await routesOf(provider);
    return {
      kind: "identityProvider",
      id: provider.id,
      name: provider.id,
      party: provider.issuers.join(", ") || provider.id,
      description: provider.description,
      expiresAt: null,
      inactive: provider.isEnabled ? undefined : "disabled",
      rights: rightsOf(provider, routes),
      access: async () =>
        (require("./provider-access") as typeof import("./provider-access")).providerAccess(provider, routes),
    };
  });
}

function rightsOf({ protocols, ssoType }: Provider, { mappings, groups = [], linked }: Routes): Rights {
  if (protocols.length === 0) return { assignments: [] };
  if (linked) return rightsOfLinkedUsers(linked);
  if (!mappings) {
    const sentence = `Its type ${quote(ssoType)} is not known, so it may give anything.`;
    return { assignments: [], reasons: [{ sentence, terms: ["type", ssoType], makesAdmin: true }] };
  }
  // A mapping that the list lacks becomes a rule that cannot be read.
  return rightsOfRules(
    protocols.flatMap(({ mapping_id }) => mappings.get(mapping_id ?? "")),
    groups,
  );
}

function rightsOfRules(rules: unknown[], groups: GroupRights[]): Rights {
  const { offers, hasUnreadableRule } = readMapping(rules);
  // The cloud's docs know only rules that give groups.
  const isForeign = offers.some(({ kind }) => kind !== "group");
  return mappedRights({ offers, hasUnreadableRule: hasUnreadableRule || isForeign }, groups);
}

/** Such a provider uses no rules. It signs in as any user who has an external id. */
async function linkedUsers(api: Api, roles: OtcRoles): Promise<LinkedUser[]> {
  const enabled = await listEnabled(api);
  const details = await mapConcurrently(enabled, (user) =>
    aboutUser(api, user, "the users' external ids", fetchDetails(api, user)),
  );
  const linked = enabled.flatMap((user, index) => {
    const own = details[index];
    return !own || own.xuser_id === "" || own.xuser_id === null ? [] : { user, externalId: own.xuser_id };
  });
  if (linked.length === 0) return [];
  const rights = await roles.rightsOf(linked.map(({ user }) => user));
  return linked.map((one, index) => ({ ...one, rights: rights[index]! }));
}

function rightsOfLinkedUsers(linked: LinkedUser[]): Rights {
  const reasons = linked.flatMap(({ user, externalId, rights: { adminGroup, assignments } }) => {
    if (!adminGroup && !anyMakesAdmin(assignments)) return [];
    const sentence =
      externalId === undefined
        ? `The server does not say whether the provider can sign in as the administrator ${quote(user.name)}.`
        : `The provider can sign in as the administrator ${quote(user.name)}.`;
    return { sentence, terms: ["user", user.id], makesAdmin: true };
  });
  return { assignments: linked.flatMap(({ rights }) => rights.assignments), reasons };
}
