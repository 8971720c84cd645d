// The identity providers, their mappings, and who signs in through them.
import { z } from "zod";
import { mapConcurrently, mapWithProgress } from "../../client/concurrency";
import { flag, id, optionalText } from "../../client/fields";
import { rowsAt } from "../../client/paging";
import { hasCode } from "../../errors";
import { encode } from "../../http/request";
import type { User } from "../../schema/user";
import { type Mapping, readMapping } from "../mappings";
import { USER_ROWS, type UserRow } from "../user-rows";
import { type Api, isForbidden, isRefusal, type Refusal, resource } from "./api";
import type { Domains } from "./domains";
import { listedByKeystone } from "./mapping-lists";
import type { Users } from "./users";

const PATH = "/v3/OS-FEDERATION";
const providerRow = z.object({
  id,
  enabled: flag.nullish(),
  description: optionalText,
  remote_ids: z.array(z.string()).nullish(),
  domain_id: optionalText,
  authorization_ttl: z.number().nullish(),
});
export type Provider = z.output<typeof providerRow>;
const PROVIDERS = rowsAt("identity_providers", providerRow, (row) => row.id);
const protocolRow = z.object({ id, mapping_id: optionalText, remote_id_attribute: optionalText });
const PROTOCOLS = rowsAt("protocols", protocolRow, (row) => row.id);
const mappingReply = z.object({ mapping: z.object({ rules: z.unknown(), schema_version: optionalText }) });
const identity = z.object({ protocol_id: id, unique_id: z.string() });
export type Identity = z.output<typeof identity>;
const federatedField = z.array(z.object({ idp_id: id, protocols: z.array(identity).optional().catch(undefined) }));

export interface Protocol {
  id: string;
  /** The claim that is held against the provider's issuers, if the protocol names one. */
  issuerClaim?: string;
  schemaVersion?: string;
  /** Undefined if they cannot be read, as when the server fails on what it has stored. */
  rules?: unknown;
}

type Link = [userId: string, providerId: string];

function linksIn(row: UserRow | undefined): Link[] {
  return row?.federated
    ? (federatedField.safeParse(row.federated).data ?? []).map(({ idp_id }) => [row.id, idp_id])
    : [];
}

export class Federation {
  private readonly protocols = new Map<string, Promise<Protocol[] | Refusal>>();
  private readonly providerIds = new Map<string, string[]>();

  constructor(
    private readonly api: Api,
    private readonly domains: Domains,
    private readonly users: Users,
  ) {}

  providers(): Promise<Provider[] | Refusal> {
    return this.api.tryList(resource(`${PATH}/identity_providers`, "list_identity_providers"), PROVIDERS);
  }

  /** The rules of all the provider's protocols. */
  async mappingOf(providerId: string): Promise<Mapping | Refusal> {
    const protocols = await this.protocolsOf(providerId);
    return isRefusal(protocols)
      ? protocols
      : readMapping(
          protocols.flatMap(({ rules }) => rules),
          listedByKeystone,
        );
  }

  /** Those that have a mapping. */
  protocolsOf(providerId: string): Promise<Protocol[] | Refusal> {
    if (!this.protocols.has(providerId)) this.protocols.set(providerId, this.fetchProtocols(providerId));
    return this.protocols.get(providerId)!;
  }

  /** The ids of each user's providers, by the user's id. A user who has none is left out. */
  async providersOf(users: User[]): Promise<Map<string, string[]>> {
    const unread = users.filter(({ id }) => !this.providerIds.has(id));
    if (unread.length > 0) {
      const links = (await this.linksFromLists(unread)) ?? (await this.linksFromRecords(unread));
      const found = new Map(unread.map(({ id }): [string, string[]] => [id, []]));
      // A user who was looked up by id, as one whom no list has, names its providers itself.
      const own = unread.flatMap(({ id }) => linksIn(this.users.rowOf(id)));
      for (const [userId, providerId] of [...links, ...own]) found.get(userId)?.push(providerId);
      for (const [userId, ids] of found) this.providerIds.set(userId, [...new Set(ids)].sort());
    }
    const all = users.map(({ id }): [string, string[]] => [id, this.providerIds.get(id)!]);
    return new Map(all.filter(([, ids]) => ids.length > 0));
  }

  /** Whom the provider signs in as this user. Only the user's own record says, so it is undefined if that is refused. */
  async identitiesOf(userId: string, providerId: string): Promise<Identity[] | undefined> {
    const row = await this.users.fetchRow(userId);
    if (isRefusal(row)) return undefined;
    return federatedField.safeParse(row.federated).data?.find(({ idp_id }) => idp_id === providerId)?.protocols;
  }

  private async fetchProtocols(providerId: string): Promise<Protocol[] | Refusal> {
    const path = `${PATH}/identity_providers/${encode(providerId)}/protocols`;
    const rows = await this.api.tryList(resource(path, "list_protocols"), PROTOCOLS);
    if (isRefusal(rows)) return rows;
    const ids = [...new Set(rows.flatMap(({ mapping_id }) => mapping_id ?? []))];
    const mappings = await mapConcurrently(ids, (mappingId) => this.fetchMapping(mappingId));
    return (
      mappings.find(isRefusal) ??
      rows.flatMap(({ id, mapping_id, remote_id_attribute }) =>
        mapping_id ? { id, issuerClaim: remote_id_attribute ?? undefined, ...mappings[ids.indexOf(mapping_id)] } : [],
      )
    );
  }

  private async fetchMapping(mappingId: string): Promise<Pick<Protocol, "rules" | "schemaVersion"> | Refusal> {
    try {
      const reply = await this.api.tryGet(
        resource(`${PATH}/mappings/${encode(mappingId)}`, "get_mapping"),
        mappingReply,
      );
      if (hasCode(reply, "NOT_FOUND")) return {};
      if (isRefusal(reply)) return reply;
      return { rules: reply.mapping.rules, schemaVersion: reply.mapping.schema_version ?? undefined };
    } catch (error) {
      if (hasCode(error, "BAD_REQUEST")) return {};
      throw error;
    }
  }

  /** Undefined if the server does not list the providers, or their users, whole. */
  private async linksFromLists(users: User[]): Promise<Link[] | undefined> {
    const providers = await this.providers();
    if (isRefusal(providers)) return undefined;
    if (providers.length === 0) return [];
    const domainIds = this.api.scope.token?.system ? [undefined] : await this.databaseDomainsOf(users);
    const queries = providers.flatMap(({ id }) => domainIds.map((domain_id) => ({ idp_id: id, domain_id })));
    const lists = await mapConcurrently(queries, (query) =>
      this.api.tryList(resource("/v3/users", "list_users", query), USER_ROWS),
    );
    const links = lists.flatMap((rows, at) =>
      isRefusal(rows) ? [] : rows.map(({ id }): Link => [id, queries[at]!.idp_id]),
    );
    return lists.some(isRefusal) ? undefined : links;
  }

  /** Only system scope gets every domain from one list. An LDAP domain would answer with ids that are nobody's. */
  private async databaseDomainsOf(users: User[]): Promise<(string | undefined)[]> {
    const inLdap = await this.domains.inLdapAmong(users);
    return [...new Set(users.map(({ domainId }) => domainId))].filter((domainId) => !inLdap.has(domainId));
  }

  private async linksFromRecords(users: User[]): Promise<Link[]> {
    const inLdap = await this.domains.inLdapAmong(users);
    const candidates = users.filter(({ domainId }) => !inLdap.has(domainId));
    const why = "The credentials get no whole list of the identity providers' users, so each user is asked.";
    const progress = { log: this.api.client.log, what: "the identity providers of", of: "users", why };
    const rows = await mapWithProgress(candidates, progress, ({ id }) => this.users.fetchRow(id));
    if (rows.some(isForbidden)) {
      this.api.noteUnseen(
        "What identity providers give their users is left out, because the credentials may not see who those are. " +
          "Allow identity:list_identity_providers or identity:get_user, in the access rules too if there are any.",
      );
    }
    return rows.flatMap((row) => (isRefusal(row) ? [] : linksIn(row)));
  }
}
