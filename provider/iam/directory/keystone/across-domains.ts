// With per-domain drivers, a list without `domain_id` leaves domains out and does not say so. Under project scope it
// has only the project's domain. Under system scope it has what is in the database, and nothing from LDAP.
import { mapWithProgress } from "../../client/concurrency";
import { hasCode, IamError } from "../../errors";
import { quote } from "../../text";
import type { Domain } from "../domain-errors";
import { type Api, isForbidden, isRefusal, type Refusal } from "./api";
import type { Domains } from "./domains";

export interface Source<Row> {
  /** For messages. */
  noun: "users" | "groups";
  list(domainId?: string): Promise<Row[] | Refusal>;
  domainOf(row: Row): unknown;
  /** Whether a domain's own list can add anything that is wanted. */
  needsOwnList?(domainId: string, database: Row[] | undefined): boolean;
}

export interface Listed<Row> {
  rows: Row[];
  /** What the database holds for a domain whose own list lacks it, as when the domain has moved to LDAP. */
  leftovers: Row[];
  /** Why some domain's rows may be missing. */
  refusal?: Refusal;
  /** The rows of the default driver, if they were read for all domains. No leftover can then have been missed. */
  database?: Row[];
}

/** The rows of every domain that the credentials see. */
export async function listAcrossDomains<Row extends { id: string }>(
  api: Api,
  domains: Domains,
  listing: Source<Row>,
): Promise<Listed<Row>> {
  const { onlyDomainId, token } = api.scope;
  const [all, plain] = await Promise.all([domains.all(), listing.list(onlyDomainId)]);
  if (isRefusal(plain) && (onlyDomainId || isRefusal(all) || !hasCode(plain, "INCOMPLETE_LIST"))) throw plain;
  const plainRows = isRefusal(plain) ? [] : plain;
  if (onlyDomainId) return { rows: plainRows, leftovers: [] };

  // A project's token that is sent another domain's rows shows that one driver serves all domains.
  const projectDomain = isRefusal(plain) ? undefined : token?.project?.domain?.id;
  if (projectDomain && plainRows.some((row) => listing.domainOf(row) !== projectDomain))
    return { rows: plainRows, leftovers: [], database: plainRows };

  const database = token?.system && !isRefusal(plain) ? plain : undefined;
  if (isRefusal(all)) {
    if (!isForbidden(all)) throw new IamError(all.code, `${all.message} Or give domainId.`, all);
    api.noteUnseen(
      "Some domains may be left out, because the credentials may not list domains (identity:list_domains). " +
        "Allow that, or choose one with domainId.",
    );
    return { rows: plainRows, leftovers: [], refusal: all, database };
  }

  const others = all.filter(({ id }) => id !== projectDomain && (listing.needsOwnList?.(id, database) ?? true));
  const progress = {
    log: api.client.log,
    what: `the ${listing.noun} of`,
    of: "domains",
    why: "Keystone may keep each domain in a directory of its own.",
  };
  const lists = await mapWithProgress(others, progress, (domain) => listDomain(api, listing, domain));
  // A server whose only driver is LDAP answers every domain with the same rows.
  const own = new Map(lists.flatMap((list) => (isRefusal(list) ? [] : list)).map((row) => [row.id, row]));
  const answered = new Set<unknown>(others.filter((_, index) => !isRefusal(lists[index])).map(({ id }) => id));
  const rest = plainRows.filter(({ id }) => !own.has(id));
  return {
    rows: [...rest.filter((row) => !answered.has(listing.domainOf(row))), ...own.values()],
    leftovers: rest.filter((row) => answered.has(listing.domainOf(row))),
    refusal: lists.find(isRefusal),
    database,
  };
}

async function listDomain<Row>(api: Api, listing: Source<Row>, domain: Domain): Promise<Row[] | Refusal> {
  const subject = `${listing.noun} of the domain ${quote(domain.name ?? domain.id)}`;
  try {
    const list = await listing.list(domain.id);
    // The plain list was allowed, so a 401 is about the token and not about this domain.
    if (hasCode(list, "INCOMPLETE_LIST", "UNAUTHORIZED")) throw list;
    if (hasCode(list, "FORBIDDEN"))
      api.noteUnseen(
        `The ${subject} may be left out, because the credentials may not list them. Allow ${list.permission}.`,
      );
    else if (isRefusal(list))
      api.noteUnseen(
        `The ${subject} may be left out, because Keystone answers 404. Check that a driver serves that domain.`,
      );
    return list;
  } catch (error) {
    if (!(error instanceof IamError)) throw error;
    const advice = `These were the ${subject}. To read another domain alone, give its domainId or domainName.`;
    throw new IamError(error.code, `${error.message} ${advice}`, error);
  }
}
