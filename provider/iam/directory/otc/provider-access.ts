// What the cloud stores about a provider. Fingerprints are made from what this file returns, so that never changes.
import { digest, quote } from "../../text";
import type { Access, Grant, Term } from "../access";
import { reachOf, ruleTerms } from "../stored-mapping";
import type { Protocol, Provider } from "./federation";
import type { LinkedUser, Routes } from "./providers";
import type { GrantingGroup } from "./roles";
import { oidcKeys, samlKeys } from "./signing-keys";

export function providerAccess(provider: Provider, { mappings, groups = [], linked }: Routes): Access {
  const { ssoType, issuers, protocols } = provider;
  const parts: Partial<Access>[] = [
    ...protocols.map(ofProtocol),
    ...(mappings ? [ofMappings(protocols, mappings, groups)] : []),
    ...(linked ?? []).map(ofLinkedUser),
    ...(protocols.length > 0 && !mappings && !linked ? [{ unread: ["what a provider of its type gives"] }] : []),
  ];
  return {
    grants: parts.flatMap(({ grants = [] }) => grants),
    terms: [
      { field: "signIn", id: "type", value: ssoType, label: `the type ${quote(ssoType)}` },
      ...issuers.map((id): Term => ({ field: "party", id, label: `the issuer ${quote(id)}` })),
      ...parts.flatMap(({ terms = [] }) => terms),
    ],
    unread: parts.flatMap(({ unread = [] }) => unread),
  };
}

function ofProtocol({ id, settings }: Protocol): Partial<Access> {
  const mode = settings?.accessMode ? ` in the mode ${quote(settings.accessMode)}` : "";
  const terms: Term[] = [
    {
      field: "signIn",
      id: `protocol ${id}`,
      value: settings?.accessMode ?? "",
      label: `the protocol ${quote(id)}${mode}`,
    },
  ];
  // A protocol that is not set up yet trusts nobody.
  if (!settings) return { terms };
  const { issuer, audience, keys } = settings;
  if (issuer == null || keys == null || (id === "oidc" && audience == null))
    return { terms, unread: ["its issuer, audience or signing keys"] };
  if (audience != null) terms.push({ field: "audience", id: audience, label: `the audience ${quote(audience)}` });
  return { terms: [...terms, ...(id === "oidc" ? oidcKeys(keys) : samlKeys(keys))] };
}

function ofMappings(protocols: Protocol[], mappings: Map<string, unknown>, groups: GrantingGroup[]): Partial<Access> {
  const rules = protocols.map(({ mapping_id }) => mappings.get(mapping_id ?? ""));
  const reach = reachOf(rules.flat()).groups;
  const reached = groups.filter(({ id, name }) => reach.has(id) || reach.has(name));
  const isUnnamed = reached.some(({ name, grants }) => name === undefined && grants.some((one) => one.isCovered));
  return {
    grants: reached.flatMap(({ name, grants }) =>
      grants.map((grant): Grant => ({ ...grant, foundBy: name !== undefined && reach.has(name) ? [name] : [] })),
    ),
    terms: protocols.flatMap(({ id }, index) => (rules[index] == null ? [] : ruleTerms(id, rules[index]))),
    unread: [
      ...(rules.some((one) => one == null) ? ["its mapping"] : []),
      ...(isUnnamed ? ["the name of a group that it may give"] : []),
    ],
  };
}

function ofLinkedUser({ user: { id, name }, externalId, rights: { grants } }: LinkedUser): Partial<Access> {
  const isMinor = !grants.some(({ isCovered }) => isCovered);
  const value = digest(externalId ?? null).slice(0, 32);
  const label = `the external id of the user ${quote(name)}, with the digest ${value.slice(0, 8)}`;
  return {
    grants: grants.map((grant) => (grant.isCovered ? { ...grant, user: { id, name } } : grant)),
    terms: [{ field: "signIn", id: `user ${id}`, value, label, isMinor }],
    unread: externalId === undefined && !isMinor ? ["the external ids of the administrators"] : [],
  };
}
