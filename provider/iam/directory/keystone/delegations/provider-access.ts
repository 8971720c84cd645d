// What Keystone stores about a provider. Fingerprints are made from what this file returns, so that never changes.
import { mapConcurrently } from "../../../client/concurrency";
import type { User } from "../../../schema/user";
import { digest, quote } from "../../../text";
import type { Access, Grant, Term } from "../../access";
import type { Roles } from "../../directory";
import { homesIn, type Mentions, type Reach, reachOf, ruleTerms } from "../../stored-mapping";
import { isRefusal } from "../api";
import type { Domains } from "../domains";
import type { Federation, Identity, Protocol, Provider } from "../federation";
import type { Permissions } from "../permissions";
import { grantOf, storedRole } from "../stored-grants";
import { hasDerivedId } from "./namesakes";

export interface AccessSources {
  domains: Domains;
  federation: Federation;
  permissions: Permissions;
  roles: Roles;
  everyone(): Promise<User[]>;
}

export async function providerAccess(provider: Provider, sources: AccessSources): Promise<Access> {
  const protocols = await sources.federation.protocolsOf(provider.id);
  if (isRefusal(protocols)) throw protocols;
  const reach = reachOf(protocols.flatMap(({ rules }) => rules));
  const reached = [...(await roleGrants(reach, sources)), ...(await groupGrants(reach, sources))];
  const users = await ofUsers(provider, protocols, reached, sources);
  const grants = [...reached, ...users.flatMap((user) => user.grants)];
  return {
    grants,
    terms: [...providerTerms(provider), ...protocols.flatMap(protocolTerms), ...users.flatMap(({ terms }) => terms)],
    unread: [
      protocols.some(({ rules }) => rules === undefined) && "its mapping",
      grants.some(({ isCovered, foundBy }) => isCovered && foundBy?.includes(UNNAMED)) &&
        "the name of a group or domain that it may give",
      ...new Set(users.flatMap(({ unread }) => unread)),
    ].filter((what) => what !== false),
  };
}

const setting = (id: string, value: string, label: string): Term => ({ field: "signIn", id, value, label });

/** Its audience and keys are in the web server's configuration, which the API does not show. */
function providerTerms({ remote_ids: issuers, domain_id: domainId, authorization_ttl: minutes }: Provider): Term[] {
  return [
    ...(issuers?.length
      ? issuers.map((id): Term => ({ field: "party", id: `issuer ${id}`, label: `the issuer ${quote(id)}` }))
      : [{ field: "party" as const, id: "any", label: "any issuer that Keystone's web server accepts" }]),
    setting("domain", domainId ?? "", `the domain with the id ${quote(domainId ?? "")} for its users`),
    setting("ttl", String(minutes ?? ""), `the authorization_ttl ${minutes ?? "of the server"}`),
  ];
}

function protocolTerms({ id, issuerClaim, schemaVersion = "1.0", rules }: Protocol): Term[] {
  const claim = issuerClaim ? `, and the issuer in ${quote(issuerClaim)}` : "";
  const label = `the protocol ${quote(id)}, with the schema version ${quote(schemaVersion)}${claim}`;
  return [
    setting(`protocol ${id}`, JSON.stringify([schemaVersion, issuerClaim ?? ""]), label),
    ...(rules === undefined ? [] : ruleTerms(id, rules)),
  ];
}

/** Stands for a name that the server does not give. No group or domain can have it. */
const UNNAMED = "";

/** The holder's name and that of its domain, as far as the mapping goes by them. */
async function namesFor(
  { name, domainId }: { name?: string; domainId?: string },
  mentions: Mentions,
  reach: Reach,
  { domains }: AccessSources,
): Promise<string[]> {
  if (!mentions.has(name)) return [];
  const domain = domainId === undefined ? undefined : (await domains.named(domainId)).name;
  return [name ?? UNNAMED, ...(reach.domains.has(domain) ? [domain ?? UNNAMED] : [])];
}

/** The roles that a rule grants on a project. The rule itself says which project. */
async function roleGrants(reach: Reach, { permissions }: AccessSources): Promise<Grant[]> {
  if (reach.roles.isEmpty) return [];
  const [{ roles, refusal }, { implies }] = await Promise.all([permissions.roles(), permissions.implications()]);
  if (refusal) throw refusal;
  return roles
    .filter(({ name }) => reach.roles.has(name))
    .map((role) => ({ ...grantOf(storedRole(role, implies), "project"), foundBy: [role.name] }));
}

async function groupGrants(reach: Reach, sources: AccessSources): Promise<Grant[]> {
  const granted = await sources.permissions.granted();
  const lists = granted.groups.map(async (group) => {
    // A group that Keystone cannot name has its id in place of a name, and no domain.
    const name = group.domainId === undefined ? undefined : group.name;
    if (!reach.groups.has(group.id) && !reach.groups.has(name)) return [];
    const foundBy = await namesFor({ ...group, name }, reach.groups, reach, sources);
    return granted.storedForGroup(group).map((grant) => ({ ...grant, foundBy }));
  });
  return (await Promise.all(lists)).flat();
}

/** Those of these users' domains that LDAP serves, and in which the provider can make users. See namesakes.ts. */
async function ldapHomes(
  provider: Provider,
  protocols: Protocol[],
  users: User[],
  { domains }: AccessSources,
): Promise<Set<string | undefined>> {
  const mentions = protocols.map(({ rules, schemaVersion = "1.0" }) => homesIn(rules, schemaVersion));
  const all = await Promise.all(
    [...new Set(users.flatMap(({ domainId }) => domainId ?? []))].map((id) => domains.named(id)),
  );
  const homes = all.filter(
    ({ id, name }) => id === provider.domain_id || mentions.some((one) => one.has(id) || one.has(name)),
  );
  return domains.inLdapAmong(homes.map(({ id }) => ({ domainId: id })));
}

/** What the provider gets as its own users, and as the existing users whom a rule can name. */
async function ofUsers(
  provider: Provider,
  protocols: Protocol[],
  reached: Grant[],
  sources: AccessSources,
): Promise<Access[]> {
  const reach = reachOf(protocols.flatMap(({ rules }) => rules));
  const enabled = (await sources.everyone()).filter((user) => user.enabled !== false);
  const providerIds = await sources.federation.providersOf(enabled);
  const isOwn = ({ id }: User): boolean => providerIds.get(id)?.includes(provider.id) ?? false;
  const others = enabled.filter((user) => hasDerivedId(user) && !providerIds.has(user.id));
  const homes = await ldapHomes(provider, protocols, others, sources);
  const namesakes = new Set(others.filter(({ domainId }) => homes.has(domainId)));
  const users = enabled.filter(
    (user) => isOwn(user) || namesakes.has(user) || reach.users.has(user.id) || reach.users.has(user.name),
  );
  const rights = await sources.roles.rightsOf(users);

  // A sign-in leaves behind what the mapping gave. That is counted above, so a sign-in changes nothing.
  const groupIds = new Set(reached.flatMap(({ group }) => group?.id ?? []));
  const roleIds = new Set(reached.flatMap(({ group, role }) => (group ? [] : role!.id)));
  const isFromMapping = ({ group, role, scope }: Grant): boolean =>
    group ? groupIds.has(group.id) : scope === "project" && roleIds.has(role!.id);

  return mapConcurrently([...users.entries()], async ([index, user]) => {
    const foundBy = isOwn(user) ? [] : await namesFor(user, reach.users, reach, sources);
    const grants = rights[index]!.grants.filter((grant) => !isOwn(user) || !isFromMapping(grant)).map((grant) =>
      grant.isCovered ? { ...grant, user: { id: user.id, name: user.name }, foundBy } : grant,
    );
    if (!isOwn(user) || grants.length === 0) return { grants, terms: [], unread: [] };
    return withIdentities(user, grants, await sources.federation.identitiesOf(user.id, provider.id));
  });
}

/** Whoever has one of a user's external ids gets what was granted to that user by hand. */
function withIdentities({ id, name }: User, grants: Grant[], identities: Identity[] | undefined): Access {
  const isMinor = !grants.some(({ isCovered }) => isCovered);
  const terms = (identities ?? []).map(({ protocol_id, unique_id }): Term => {
    const value = digest([protocol_id, unique_id]).slice(0, 32);
    const label = `an external id of the user ${quote(name)}, with the digest ${value.slice(0, 8)}`;
    return { field: "signIn", id: `user ${id} ${value}`, label, isMinor };
  });
  return { grants, terms, unread: identities || isMinor ? [] : ["the external ids of the administrators"] };
}
