// The identity providers as the API describes them.
import { z } from "zod";
import { mapConcurrently } from "../../client/concurrency";
import { flag, id, optionalText } from "../../client/fields";
import { rowsAt } from "../../client/paging";
import { hasCode } from "../../errors";
import { encode } from "../../http/request";
import { type Api, resource, unlessGone } from "./api";

const PROVIDERS_PATH = "/v3/OS-FEDERATION/identity_providers";
const action = (operation: string): string => `iam:identityProviders:${operation}`;

const providerRow = z.object({
  id,
  description: optionalText,
  enabled: flag.nullish(),
  remote_ids: z.array(z.string()).nullish(),
  sso_type: optionalText,
});
type ProviderRow = z.output<typeof providerRow>;
const PROVIDERS = rowsAt("identity_providers", providerRow, (row) => row.id);
const PROTOCOLS = rowsAt("protocols", z.object({ id, mapping_id: optionalText }), (row) => row.id);
const MAPPINGS = rowsAt("mappings", z.object({ id, rules: z.unknown().optional() }), (row) => row.id);
// Only an audit looks at these, so an odd one fails no list.
const sideText = optionalText.catch(undefined);
const oidcReply = z.object({
  openid_connect_config: z
    .object({ idp_url: optionalText, client_id: sideText, access_mode: sideText, signing_key: sideText })
    .nullish(),
});
const samlReply = z.object({ entity_id: optionalText, data: sideText });

export interface Protocol {
  id: string;
  mapping_id?: string | null;
  /** Absent if it is not set up yet. `keys` is a set of JSON Web Keys, or SAML's metadata. */
  settings?: Partial<Record<"issuer" | "audience" | "accessMode" | "keys", string | null>>;
}

export interface Provider {
  id: string;
  description?: string;
  isEnabled: boolean;
  /** `virtual_user_sso`, where a mapping gives groups, or `iam_user_sso`, where it signs in as the account's users. */
  ssoType: string;
  /** Nobody can sign in through a provider that has none. */
  protocols: Protocol[];
  issuers: string[];
}

export async function fetchProviders(api: Api): Promise<Provider[]> {
  const providers = await mapConcurrently(await fetchProviderRows(api), (row) => describe(api, row));
  return providers.filter((provider) => provider !== undefined);
}

/** Each mapping's rules, by its id. */
export async function fetchMappings(api: Api): Promise<Map<string, unknown>> {
  const listing = api.list(resource("/v3/OS-FEDERATION/mappings", action("listMappings")), MAPPINGS);
  const rows = (await unlessGone("the identity providers' mappings", listing))!;
  return new Map(rows.map(({ id, rules }) => [id, rules]));
}

export async function fetchProviderRows(api: Api): Promise<ProviderRow[]> {
  const listing = api.list(resource(PROVIDERS_PATH, action("listIdentityProviders")), PROVIDERS);
  return (await unlessGone("the identity providers", listing))!;
}

/** Undefined if the provider was deleted meanwhile. */
async function describe(api: Api, row: ProviderRow): Promise<Provider | undefined> {
  const listing = api.list(
    resource(`${PROVIDERS_PATH}/${encode(row.id)}/protocols`, action("listProtocols")),
    PROTOCOLS,
  );
  const protocols = await unlessGone("an identity provider's protocols", listing, async () => {
    api.client.lookAgain();
    return (await fetchProviderRows(api)).every(({ id }) => id !== row.id);
  });
  if (!protocols) return undefined;
  const settings = await Promise.all(protocols.map(({ id }) => fetchSettings(api, row.id, id)));
  const issuers = settings.map((one) => one?.issuer);
  return {
    id: row.id,
    description: row.description || undefined,
    isEnabled: row.enabled !== false,
    ssoType: row.sso_type || "virtual_user_sso",
    protocols: protocols.map((protocol, index) => ({ ...protocol, settings: settings[index] })),
    issuers: [...new Set([...issuers, ...(row.remote_ids ?? [])])].filter((issuer): issuer is string => !!issuer),
  };
}

async function fetchSettings(api: Api, providerId: string, protocol: string): Promise<Protocol["settings"]> {
  try {
    if (protocol === "oidc") {
      const path = `/v3.0/OS-FEDERATION/identity-providers/${encode(providerId)}/openid-connect-config`;
      const reply = await api.get(resource(path, action("getOpenIDConnectConfig")), oidcReply);
      const { idp_url, client_id, access_mode, signing_key } = reply.openid_connect_config ?? {};
      return { issuer: idp_url, audience: client_id, accessMode: access_mode, keys: signing_key };
    }
    const path = `/v3-ext/OS-FEDERATION/identity_providers/${encode(providerId)}/protocols/${encode(protocol)}/metadata`;
    const { entity_id, data } = await api.get(resource(path, action("getIDPMetadata")), samlReply);
    return { issuer: entity_id, keys: data };
  } catch (error) {
    // The provider may be only half set up. Its mapping counts all the same, and only these settings are missing.
    if (hasCode(error, "NOT_FOUND")) return undefined;
    throw error;
  }
}
