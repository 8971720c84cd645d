import type { User } from "../../schema/user";
import { isRefusal } from "./api";
import type { Domains } from "./domains";
import type { Federation } from "./federation";
import type { Users } from "./users";

/** Those of the users whose passwords, and second factors, are another system's business. */
export type ExternalUsers = (users: User[]) => Promise<{
  inLdap: User[];
  federated: User[];
  /** Those who would be federated, but that no provider names them. A provider's user who was just deleted is one. */
  unlinked: User[];
}>;

export function externalUsers(source: Users, domains: Domains, federation: Federation): ExternalUsers {
  return async (users) => {
    // Only a password that Keystone keeps has an expiry.
    const candidates = users.filter(({ id }) => !source.rowOf(id)?.password_expires_at);
    const [ldapDomains, providers] = await Promise.all([
      domains.inLdapAmong(candidates),
      federation.providersOf(candidates),
    ]);
    const others = candidates.filter(({ id }) => !providers.has(id));
    const known = others.length > 0 ? await federation.providers() : [];
    const hasProviders = isRefusal(known) || known.length > 0;
    return {
      inLdap: others.filter(({ domainId }) => ldapDomains.has(domainId)),
      unlinked: others.filter(({ domainId }) => hasProviders && !ldapDomains.has(domainId)),
      federated: candidates.filter(({ id }) => providers.has(id)),
    };
  };
}
