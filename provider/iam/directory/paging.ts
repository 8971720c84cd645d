import { z } from "zod";
import type { Client, Resource } from "./client";
import { hasCode, IamError } from "../errors";
import { parseReply, type QueryString, type Reply } from "../http/request";
import { MAX_LIST_BYTES, tooLarge } from "../http/body";
import { pageReply } from "../schema/replies";

const MAX_PAGES = 10_000;
const MAX_RESTARTS = 3;

/** A kind of list: how to read one of its replies, and what tells its rows apart. */
export interface Listing<Row> {
  kind: string;
  rowsOf(reply: Reply): Row[];
  idOf(row: Row): string;
  /** Whether a server may cut it silently, as Keystone does with lists that are in order of id. */
  mayBeCut: boolean;
}

export function listing<Row>(kind: string, key: string, row: z.ZodType<Row>, idOf: (row: Row) => string): Listing<Row> {
  const schema = z.object({ [key]: z.array(row) });
  return {
    kind,
    rowsOf: (reply) => parseReply(schema, reply)[key]!,
    idOf,
    mayBeCut: key === "users" || key === "groups",
  };
}

/** Every row of a list, or an error. */
export async function listAll<Row>(client: Client, list: Listing<Row>, resource: Resource): Promise<Row[]> {
  for (let restarts = 0; restarts <= MAX_RESTARTS; restarts++) {
    const rows = await readPages(client, list, resource);
    if (rows) return rows;
    client.lookAgain();
  }
  throw incomplete(
    `GET ${resource.path}`,
    "keeps losing its place between pages",
    "Try again when fewer users are being deleted.",
  );
}

/** Undefined if the row that marked the place was deleted between two pages. */
async function readPages<Row>(client: Client, list: Listing<Row>, resource: Resource): Promise<Row[] | undefined> {
  const rows = new Map<string, Row>();
  const filters = Object.fromEntries(Object.entries(resource.query ?? {}).filter(([, value]) => value !== undefined));
  let place: QueryString = {};
  let moreIsPromised = false;
  let pagingWorks = false;
  let refusals = 0;
  let bytes = 0;

  for (let page = 1; page <= MAX_PAGES; page++) {
    let reply: Reply;
    try {
      reply = await client.get({ ...resource, query: { ...place, ...filters } });
    } catch (error) {
      if (page === 1 || !(error instanceof IamError)) throw error;
      if (error.status === 404 || (error.status === 400 && /marker.*not (be )?found/i.test(error.message)))
        return undefined;
      if (!hasCode(error, "BAD_REQUEST") && error.status !== 422) throw error;
      if (moreIsPromised || pagingWorks || client.session.paged.has(list.kind)) {
        throw incomplete(`GET ${resource.path}`, "may be cut short, and the server refuses to go on");
      }
      // One refusal could be a passing fault. A server that takes no marker refuses it every time.
      if (++refusals < 2) continue;
      client.unpaged.add(list.kind);
      return [...rows.values()];
    }
    if ((bytes += reply.bytes) > MAX_LIST_BYTES) throw tooLarge(reply.label);

    const received = list.rowsOf(reply);
    const { links, truncated } = parseReply(pageReply, reply);
    const before = rows.size;
    for (const row of received) rows.set(list.idOf(row), row);
    const added = rows.size - before;
    const expectedNewRows = moreIsPromised || pagingWorks;
    moreIsPromised = Boolean(links?.next || truncated);

    if (received.length > 0 && added === 0) {
      if (expectedNewRows || moreIsPromised)
        throw incomplete(reply.label, "is cut short, and its next page repeats an earlier one");
      client.unpaged.add(list.kind);
      return [...rows.values()];
    }
    pagingWorks ||= page > 1 && added === received.length;
    if (pagingWorks) client.session.paged.add(list.kind);

    // A server that does not page its users pages nothing else either.
    const worthAsking = list.mayBeCut && !client.unpaged.has(list.kind) && !client.unpaged.has("users");
    const marker = lastIfAscending(received.map(list.idOf));
    if (links?.next) place = placeOf(links.next, reply, place);
    else if (marker !== undefined && (truncated || (worthAsking && (page === 1 || "marker" in place))))
      place = { marker };
    else if (truncated) throw incomplete(reply.label, "is truncated, with no way to the rest");
    else return [...rows.values()];
  }
  const remedy = "Narrow the list, or have the server's page size raised.";
  throw new IamError("LIMIT_EXCEEDED", `GET ${resource.path} has more than ${MAX_PAGES} pages. ${remedy}`);
}

function lastIfAscending(ids: string[]): string | undefined {
  return ids.every((id, index) => index === 0 || ids[index - 1]! < id) ? ids.at(-1) : undefined;
}

/** Only the link's query is used. Its host may be internal or hostile, and must never get the token. */
function placeOf(next: string, reply: Reply, current: QueryString): QueryString {
  const place = Object.fromEntries(new URLSearchParams(/\?([^#]*)/.exec(next)?.[1]));
  if (Object.keys(place).length === 0 || JSON.stringify(place) === JSON.stringify(current)) {
    throw incomplete(reply.label, "is cut short, and its next link leads to no further page");
  }
  return place;
}

function incomplete(
  label: string,
  problem: string,
  remedy = "Narrow it with domainId, enabled or name, or have the operator raise list_limit.",
): IamError {
  return new IamError("INCOMPLETE_LIST", `The list at ${label} ${problem}, so none of it is returned. ${remedy}`);
}

/** Like `listAll`, for lists of users, in which a server may hide disabled users unless asked for them. */
export async function listWithDisabled<Row extends { id: string; enabled?: boolean | null }>(
  client: Client,
  list: Listing<Row>,
  resource: Resource,
): Promise<Row[]> {
  const { session } = client;
  if (session.listsDisabledUsers) return listAll(client, list, resource);
  const [unfiltered, disabled] = await Promise.all([
    listAll(client, list, resource),
    listAll(client, list, { ...resource, query: { ...resource.query, enabled: "false" } }),
  ]);
  if (!unfiltered.some((row) => row.enabled === false)) {
    return [...new Map([...unfiltered, ...disabled].map((row) => [row.id, row])).values()];
  }
  if (list.kind === "users") session.listsDisabledUsers = true;
  return unfiltered;
}
