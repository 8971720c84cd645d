// Keystone makes the id of a provider's new user as it makes that of a user from LDAP: from the domain and the name. So in
// a domain that LDAP serves, a new user of the right name gets the id, and the roles, of someone who never signed in.
import { createHash } from "node:crypto";
import { encode } from "../../../http/request";
import type { User } from "../../../schema/user";
import type { Domain } from "../../domain-errors";
import type { NewUser } from "../../mapping-rule";
import { readRules } from "../../mappings";
import type { Protocol, Provider } from "../federation";

export const hasDerivedId = ({ id }: User): boolean => /^[0-9a-f]{64}$/.test(id);

/** Python's `quote` leaves a slash as it is. */
const derivedId = (domainId: string, uniqueId: string): string =>
  createHash("sha256")
    .update(`${domainId}user${encode(uniqueId).replaceAll("%2F", "/")}`)
    .digest("hex");

/** Returns a function that gives the provider's new users who can get the id of this user of this domain. */
export function namesakesAt(provider: Provider, protocols: Protocol[]): (user: User, domain: Domain) => NewUser[] {
  const newUsers = protocols.flatMap(({ rules, schemaVersion = "1.0" }) => {
    const read = readRules(rules).filter((rule) => rule !== undefined);
    // From version 2.0 on, a user without a domain gets that of an entry.
    const entryDomains = schemaVersion === "1.0" ? [] : read.flatMap((rule) => rule.entryDomains());
    const isInDefault = (domain: Domain): boolean =>
      domain.id === (provider.domain_id ?? domain.id) || entryDomains.some((isIn) => isIn(domain));
    return read.flatMap((rule) => rule.newUsers()).map((user) => ({ ...user, isIn: user.isIn ?? isInDefault }));
  });
  return (user, domain) =>
    hasDerivedId(user)
      ? newUsers.filter(
          ({ isIn, uniqueId }) =>
            isIn(domain) && (uniqueId === undefined || derivedId(domain.id, uniqueId) === user.id),
        )
      : [];
}
