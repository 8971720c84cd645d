import { mapConcurrently } from "../../../client/concurrency";
import type { User } from "../../../schema/user";
import { quote } from "../../../text";
import { anyMakesAdmin, type DelegationRecord, type Reason } from "../../directory";
import type { MappedRights, Mapping } from "../../mappings";
import { isRefusal } from "../api";
import type { Provider } from "../federation";
import type { ProviderRights } from "../provider-rights";
import { namesakesAt } from "./namesakes";
import { type AccessSources, providerAccess } from "./provider-access";

interface Sources extends AccessSources {
  providerRights: ProviderRights;
}

export async function listIdentityProviders(sources: Sources): Promise<DelegationRecord[]> {
  const providers = await sources.federation.providers();
  if (isRefusal(providers)) throw providers;
  return mapConcurrently(providers, async (provider) => {
    const { id, enabled, description, remote_ids } = provider;
    const mapping = await sources.federation.mappingOf(id);
    if (isRefusal(mapping)) throw mapping;
    const parts = [await sources.providerRights.of(mapping), ...(await rightsOfUsers(provider, mapping, sources))];
    return {
      kind: "identityProvider",
      id,
      name: id,
      party: remote_ids?.length
        ? `Users of ${remote_ids.toSorted().map(quote).join(" or ")}`
        : "Users of any issuer that Keystone's web server accepts",
      ...(description && { description }),
      expiresAt: null,
      ...(enabled === false && { inactive: "disabled" as const }),
      rights: {
        assignments: parts.flatMap(({ assignments }) => assignments),
        reasons: parts.flatMap(({ reasons }) => reasons),
      },
      access: () => providerAccess(provider, sources),
    };
  });
}

/**
 * A provider signs in as its own users, who may have roles beside the mapping's. With a rule whose user is of the type
 * `local`, it also signs in as others who exist, and so can its new users in a domain that LDAP serves.
 */
async function rightsOfUsers(provider: Provider, { offers }: Mapping, sources: Sources): Promise<MappedRights[]> {
  const { domains, federation, roles, everyone } = sources;
  const enabled = (await everyone()).filter((user) => user.enabled !== false);
  const providerIds = await federation.providersOf(enabled);
  const protocols = await federation.protocolsOf(provider.id);
  if (isRefusal(protocols)) throw protocols;
  const namesakesOf = namesakesAt(provider, protocols);

  const candidates = await mapConcurrently(enabled, async (user) => {
    const domain = user.domainId ? await domains.named(user.domainId) : undefined;
    const namesakes = domain && !providerIds.has(user.id) ? namesakesOf(user, domain) : [];
    const reasons = [
      ...offers.filter(({ kind, fits }) => kind === "user" && fits({ ...user, domain })),
      ...(namesakes.length > 0 && (await domains.isInLdap(domain!.id)) ? namesakes : []),
    ].map(({ reason }) => reason("to act as the administrator", user.name, true));
    const isOwn = providerIds.get(user.id)?.includes(provider.id);
    return { user, reasons: isOwn ? [...reasons, asOwnUser(user)] : reasons };
  });
  const reached = candidates.filter(({ reasons }) => reasons.length > 0);
  const rights = await roles.rightsOf(reached.map(({ user }) => user));
  // A sentence for each ordinary user would bury those on the administrators.
  return rights.map(({ assignments }, index) => ({
    assignments,
    reasons: anyMakesAdmin(assignments) ? reached[index]!.reasons : [],
  }));
}

function asOwnUser({ id, name }: User): Reason {
  return {
    sentence: `The provider can sign in as the administrator ${quote(name)}.`,
    terms: ["user", id],
    makesAdmin: true,
  };
}
