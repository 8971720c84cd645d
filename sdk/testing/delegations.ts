// The fake's agencies and identity providers.
import { hashOf } from "./ids";
import { BAD_PARAMETER, NOT_FOUND, ok, wireTime } from "./replies";
import type { FakeAgency, FakeIdentityProvider, FakeReply } from "./types";

export const agencyIdOf = ({ id, name }: FakeAgency): string => id ?? hashOf(`agency/${name}`);

export function listAgencies(
  agencies: FakeAgency[],
  { domainId, domainName }: Record<"domainId" | "domainName", string>,
  query: Record<string, string>,
): FakeReply {
  if (query.domain_id !== domainId) return BAD_PARAMETER;
  const rows = agencies.map((agency) => ({
    id: agencyIdOf(agency),
    name: agency.name,
    domain_id: domainId,
    trust_domain_id: agency.trustedAccount === domainName ? domainId : hashOf(agency.trustedAccount),
    trust_domain_name: agency.trustedAccount,
    description: agency.description ?? "",
    expire_time: wireTime(agency.expiresAt),
  }));
  return ok({ agencies: rows });
}

const protocolOf = ({ protocol = "oidc" }: FakeIdentityProvider): string | null => protocol;
const mappingIdOf = ({ id }: FakeIdentityProvider): string => `mapping_${id}`;
const issuerOf = ({ id, issuer }: FakeIdentityProvider): string => issuer ?? `https://${id}.example.com`;

export class Federation {
  constructor(private readonly providers: FakeIdentityProvider[]) {}

  listProviders(): FakeReply {
    const rows = this.providers.map(({ id, description = "", enabled = true, ssoType }) => ({
      id,
      description,
      enabled,
      remote_ids: [],
      sso_type: ssoType,
    }));
    return ok({ identity_providers: rows });
  }

  listMappings(): FakeReply {
    return ok({ mappings: this.providers.map((one) => ({ id: mappingIdOf(one), rules: one.rules ?? [] })) });
  }

  listProtocols(id: string): FakeReply {
    const provider = this.providers.find((one) => one.id === id);
    if (!provider) return NOT_FOUND;
    const protocol = protocolOf(provider);
    return ok({ protocols: protocol ? [{ id: protocol, mapping_id: mappingIdOf(provider) }] : [] });
  }

  showOidcConfig(id: string): FakeReply {
    const provider = this.providers.find((one) => one.id === id && protocolOf(one) === "oidc");
    if (!provider) return NOT_FOUND;
    const key = { kty: "RSA", kid: id, e: "AQAB", n: hashOf(`key/${id}`) };
    const { audience: client_id = `client-${id}`, signingKey: signing_key = JSON.stringify({ keys: [key] }) } =
      provider;
    return ok({
      openid_connect_config: { idp_url: issuerOf(provider), client_id, access_mode: "program", signing_key },
    });
  }

  showSamlMetadata(id: string): FakeReply {
    const provider = this.providers.find((one) => one.id === id && protocolOf(one) === "saml");
    if (!provider) return NOT_FOUND;
    const certificate = `<X509Certificate>${provider.signingKey ?? hashOf(`key/${id}`)}</X509Certificate>`;
    const key = `<KeyDescriptor use="signing"><KeyInfo><X509Data>${certificate}</X509Data></KeyInfo></KeyDescriptor>`;
    const data = `<EntityDescriptor><IDPSSODescriptor>${key}</IDPSSODescriptor></EntityDescriptor>`;
    return ok({ entity_id: issuerOf(provider), data });
  }
}
