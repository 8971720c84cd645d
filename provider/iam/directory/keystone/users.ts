import { z } from "zod";
import type { Resource } from "../../client";
import { mapConcurrently } from "../../client/concurrency";
import { hasCode } from "../../errors";
import type { QueryString } from "../../http/request";
import type { User } from "../../schema/user";
import { Shared } from "../../shared";
import { quote } from "../../text";
import type { Selection } from "../directory";
import { expiryFilters } from "../expiry-filter";
import { select, USER_ROWS, type UserRow, userRow } from "../user-rows";
import { type Listed, listAcrossDomains, type Source } from "./across-domains";
import { type Api, isRefusal, type Refusal, resource, segment } from "./api";
import { isFromDatabase } from "./database";
import type { Domains } from "./domains";

const userReply = z.object({ user: userRow });

const usersWhere = (query: QueryString): Resource => resource("/v3/users", "list_users", query);

export const EVERYONE: Selection = { expiry: [], reliesOn: [], matches: () => true };

export interface UsersListed {
  users: User[];
  /** Why a domain may be missing. */
  refusal?: Refusal;
  /** The domains whose users in the database were missed, if LDAP serves them. */
  domainsReadInPart: string[];
  /** True if nobody else can match, whatever a list of LDAP's has left out. */
  isCertain: boolean;
}

export class Users {
  /** Every row that this call has read. Most calls never look one up, so the index is made on demand. */
  private readonly read: UserRow[][] = [];
  private readonly index = new Map<string, UserRow>();
  private readonly all = new Shared<UsersListed>();

  constructor(
    private readonly api: Api,
    private readonly domains: Domains,
  ) {}

  /** With `suspects`, it reads afresh, and may leave out anyone else. */
  async list(selection: Selection, suspects?: User[]): Promise<UsersListed> {
    const { domainId, name, expiry } = selection;
    const list = (id?: string): Promise<UserRow[] | Refusal> => {
      if (suspects) this.api.forget(usersWhere({ name, domain_id: id }));
      return this.fetchRows({ name, domain_id: id }, selection);
    };
    // Only a password in the database has an expiry.
    const suffices = (database?: UserRow[]): boolean => expiry.length > 0 && isFromDatabase(database ?? []);
    const suspected = suspects && new Set(suspects.map((user) => user.domainId));
    const needsOwnList = (id: string, database?: UserRow[]): boolean => {
      if (suffices(database)) return false;
      return !suspected || (suspected.has(id) && !(database && this.domains.isKnownInDatabase(id)));
    };
    const source = { noun: "users", list, needsOwnList, domainOf: (row: UserRow) => row.domain_id } as const;
    const listed = domainId
      ? await this.ofDomain(domainId, selection, list)
      : await listAcrossDomains(this.api, this.domains, source);
    const { leftovers, database, refusal } = listed;
    const isCertain = suffices(database);
    const rows = isCertain ? listed.rows.filter((row) => row.password_expires_at) : listed.rows;

    const [real, stillThere] = await Promise.all([
      name === undefined ? rows : filterConcurrently(rows, (row) => this.isReal(row)),
      // A sign-in leaves a copy of an LDAP user in the database, which outlives the user.
      filterConcurrently(leftovers, async ({ id }) => !hasCode(await this.fetchRow(id), "NOT_FOUND")),
    ]);
    const found = real.concat(stillThere);
    return {
      users: suspects ? matching(found, selection) : this.select(found, selection),
      refusal,
      domainsReadInPart: database ? [] : [...new Set(rows.map((row) => String(row.domain_id)))],
      isCertain,
    };
  }

  everyone(): Promise<UsersListed> {
    return this.all.get(() => this.list(EVERYONE));
  }

  async one(id: string, selection: Selection, suspects?: User[]): Promise<UsersListed> {
    const row = await this.find(id);
    if (isRefusal(row)) {
      const listed = await this.list(selection, suspects);
      return { ...listed, users: listed.users.filter((user) => user.id === id) };
    }
    // An admin's domain-scoped token finds anyone by id, but sees no facts outside its domain.
    const { onlyDomainId = row.domain_id } = this.api.scope;
    const users = this.select(row.id === id && row.domain_id === onlyDomainId ? [row] : [], selection);
    if (users.length === 0 && selection.domainId) await this.domains.confirm(selection.domainId);
    return { users, domainsReadInPart: [], isCertain: true };
  }

  /**
   * After `mapping_purge` an LDAP user's id is a 404, or leads to the copy that a sign-in left in the database, which has
   * no groups. A list that has the user restores the id, so one is asked for. After a refusal, the caller must do that.
   */
  async find(id: string): Promise<UserRow | Refusal> {
    const row = await this.fetchRow(id);
    if (isRefusal(row) || row.password_expires_at || row.federated) return row;
    for (const name of [row.name, undefined]) {
      const rows = await this.fetchRows({ name, domain_id: String(row.domain_id) }, EVERYONE);
      const listed = isRefusal(rows) ? undefined : rows.find((one) => one.id === id);
      if (listed) return listed;
    }
    return row;
  }

  async fetchRow(id: string): Promise<UserRow | Refusal> {
    const reply = await this.api.tryGet(resource(`/v3/users/${segment(id)}`, "get_user"), userReply);
    return isRefusal(reply) ? reply : reply.user;
  }

  /** The row that this call has read for the id. It holds more than a `User` does. */
  rowOf(id: string): UserRow | undefined {
    for (const row of this.read.splice(0).flat()) this.index.set(row.id, row);
    return this.index.get(id);
  }

  /** The users among `rows` who match. */
  select(rows: UserRow[], selection: Selection): User[] {
    this.read.push(rows);
    return matching(rows, selection);
  }

  /** Whether a list of the user's domain, asked for afresh, lacks the user. */
  async isGone({ id, domainId }: User): Promise<boolean> {
    this.api.forget(usersWhere({ domain_id: domainId }));
    const [row, rows] = await Promise.all([this.fetchRow(id), this.fetchRows({ domain_id: domainId }, EVERYONE)]);
    return isRefusal(row) && !isRefusal(rows) && rows.every((other) => other.id !== id);
  }

  private async ofDomain(
    domainId: string,
    { name }: Selection,
    list: Source<UserRow>["list"],
  ): Promise<Listed<UserRow>> {
    const exists = await this.domains.confirm(domainId);
    const rows = await list(domainId);
    if (isRefusal(rows)) throw rows;
    if (!exists && rows.length === 0) {
      const cause = "the credentials may not list domains (identity:list_domains)";
      this.api.noteUnseen(
        `Nobody was found under the domainId ${quote(domainId)}, which is unchecked because ${cause}.`,
      );
    }
    if (!this.api.scope.token?.system) return { rows, leftovers: [] };

    const mayHaveLeftovers = name !== undefined || rows.length === 0 || (await this.domains.isInLdap(domainId));
    const database = mayHaveLeftovers ? await list() : [];
    if (isRefusal(database)) return { rows, leftovers: [] };
    const listed = new Set(rows.map(({ id }) => id));
    const leftovers = database.filter((row) => row.domain_id === domainId && !listed.has(row.id));
    return { rows, leftovers, database };
  }

  /** `enabled=false` misses users who were disabled by inactivity, and LDAP fails on an expiry, so neither is sent. */
  private async fetchRows(
    query: { name?: string; domain_id?: string },
    { enabled, expiry }: Selection,
  ): Promise<UserRow[] | Refusal> {
    const list = (narrower?: QueryString): Promise<UserRow[] | Refusal> => {
      const users = usersWhere({ ...query, ...narrower });
      return this.api.tryList(users, USER_ROWS, this.api.capped(users));
    };
    const rows = await list();
    const isOfOneDriver = query.name === undefined && !isRefusal(rows);
    if (query.domain_id && isOfOneDriver && isFromDatabase(rows)) this.domains.noteInDatabase(query.domain_id);
    if (!hasCode(rows, "INCOMPLETE_LIST") || query.domain_id === undefined) return rows;

    // LDAP and an older Keystone have no way past `list_limit`, but a narrower list may fit.
    if (await this.domains.isInLdap(query.domain_id)) return expiry.length > 0 ? [] : rows;
    // Earlier passwords count towards the limit too, unless a lower bound keeps them out.
    const narrower = { enabled: enabled ? "true" : undefined, password_expires_at: expiryFilters(expiry) };
    return enabled || narrower.password_expires_at.length > 0 ? list(narrower) : rows;
  }

  /** Asked for a name, an LDAP domain also lists federated users of that name, under ids that are nobody's. */
  private async isReal(row: UserRow): Promise<boolean> {
    if (!isRefusal(await this.fetchRow(row.id))) return true;
    const everyone = await this.fetchRows({ domain_id: String(row.domain_id) }, EVERYONE);
    return isRefusal(everyone) || everyone.some(({ id }) => id === row.id);
  }
}

const matching = (rows: UserRow[], selection: Selection): User[] => select(rows.map(withEnforcedExpiry), selection);

/** A date that was stored before `ignore_password_expiry` was set still shows, and no longer counts. */
function withEnforcedExpiry(row: UserRow): UserRow {
  const options = row.options as { ignore_password_expiry?: unknown } | null | undefined;
  return options?.ignore_password_expiry === true ? { ...row, password_expires_at: null } : row;
}

async function filterConcurrently<Item>(items: Item[], keeps: (item: Item) => Promise<boolean>): Promise<Item[]> {
  const verdicts = await mapConcurrently(items, keeps);
  return items.filter((_, index) => verdicts[index]);
}
