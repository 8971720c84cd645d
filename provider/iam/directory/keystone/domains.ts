import { z } from "zod";
import { mapConcurrently } from "../../client/concurrency";
import { flag, id } from "../../client/fields";
import { rowsAt } from "../../client/paging";
import { hasCode, IamError } from "../../errors";
import { type Domain, hasName, unknownDomain } from "../domain-errors";
import { type Api, isForbidden, isRefusal, type Refusal, resource } from "./api";

const DOMAINS = rowsAt("domains", z.object({ id, name: z.string(), enabled: flag.nullish() }), (row) => row.id);
const usersReply = z.object({ users: z.array(z.unknown()) });
const driverReply = z.object({ config: z.object({ driver: z.unknown().optional() }) });

type ListedDomain = Domain & { enabled?: boolean | null };

/** The domains that the credentials see. */
export class Domains {
  private readonly inLdap = new Map<string, Promise<boolean>>();
  private readonly inDatabase = new Set<string>();

  constructor(private readonly api: Api) {}

  all(): Promise<ListedDomain[] | Refusal> {
    const { onlyDomainId: id, token } = this.api.scope;
    if (id !== undefined) return Promise.resolve([{ id, name: token?.domain?.name ?? undefined }]);
    const domains = resource("/v3/domains", "list_domains");
    return this.api.tryList(domains, DOMAINS, this.api.capped(domains));
  }

  async idOf(name: string): Promise<string> {
    const all = await this.all();
    const known = await this.known();
    const domain = known.find((one) => one.name === name) ?? known.find((one) => hasName(one, name));
    if (domain) return domain.id;
    if (!isRefusal(all)) throw unknownDomain("domainName", name, known, this.isLimited);
    throw new IamError(
      isForbidden(all) ? "FORBIDDEN" : all.code,
      `domainName needs the list of domains, so use domainId. ${all.message}`,
      all,
    );
  }

  /** The domain by this id, with its name if that is known. */
  async named(id: string): Promise<ListedDomain> {
    return (await this.known()).find((domain) => domain.id === id) ?? { id };
  }

  /** The one domain that is read, if the filter or the token names one. */
  async only(id = this.api.scope.onlyDomainId): Promise<Domain | undefined> {
    return id === undefined ? undefined : { id, name: (await this.named(id)).name };
  }

  /** Whether the domain is known to exist. Keystone answers an id that is nobody's with an empty list. */
  async confirm(domainId: string): Promise<boolean> {
    const known = await this.known();
    if (known.some(({ id }) => id === domainId)) return true;
    if (isRefusal(await this.all()) && !known.some((one) => hasName(one, domainId))) return false;
    throw unknownDomain("domainId", domainId, known, this.isLimited);
  }

  /**
   * No call names a domain's driver, so this asks for passwords that expired before 1970. The database finds none. LDAP
   * keeps no expiries, and lists its users anyway. Without the suffix it would answer 500. In doubt the answer is yes.
   */
  isInLdap(domainId: string): Promise<boolean> {
    if (this.inDatabase.has(domainId)) return Promise.resolve(false);
    if (!this.inLdap.has(domainId)) {
      const query = { domain_id: domainId, password_expires_at__exact: "lt:1970-01-01T00:00:00Z", limit: "1" };
      const answer = this.api.tryGet(resource("/v3/users", "list_users", query), usersReply).then(
        (reply) => isRefusal(reply) || reply.users.length > 0,
        (error: unknown) => hasCode(error, "BAD_REQUEST") || Promise.reject(error),
      );
      this.inLdap.set(domainId, answer);
    }
    return this.inLdap.get(domainId)!;
  }

  /** For a domain whose own list has shown it, which spares the question above. */
  noteInDatabase(domainId: string): void {
    this.inDatabase.add(domainId);
  }

  isKnownInDatabase(domainId: string): boolean {
    return this.inDatabase.has(domainId);
  }

  /** If so, the database has no users who can sign in. In doubt the answer is no. */
  async isDefaultDriverLdap(): Promise<boolean> {
    const setting = resource("/v3/domains/config/identity/driver/default", "get_domain_config_default");
    const reply = await this.api.tryGet(setting, driverReply);
    return !isRefusal(reply) && reply.config.driver === "ldap";
  }

  /** Which of these users' domains are in LDAP. */
  async inLdapAmong(users: { domainId?: string }[]): Promise<Set<string | undefined>> {
    const ids = [...new Set(users.flatMap(({ domainId }) => domainId ?? []))];
    const answers = await mapConcurrently(ids, (domainId) => this.isInLdap(domainId));
    return new Set(ids.filter((_, index) => answers[index]));
  }

  /** All domains, or where they cannot be listed, those that the token names. */
  private async known(): Promise<ListedDomain[]> {
    const all = await this.all();
    if (!isRefusal(all)) return all;
    const { project, user } = this.api.scope.token ?? {};
    return [project?.domain, user?.domain].flatMap((one) =>
      one?.id ? { id: one.id, name: one.name ?? undefined } : [],
    );
  }

  private get isLimited(): boolean {
    return this.api.scope.onlyDomainId !== undefined;
  }
}
