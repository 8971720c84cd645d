// The ways in which one page leads to the next.
import { z } from "zod";
import type { IamError } from "../errors";
import { parseReply } from "../http/request";
import type { Client } from ".";
import { flag, optionalText } from "./fields";
import { incomplete, type Page, type Paging, type Place } from "./paging";

const envelope = z.object({ links: z.object({ next: optionalText }).nullish(), truncated: flag.nullish() });

const cutShort = ({ resource, reply }: Page, problem: string): IamError =>
  incomplete(reply.label, problem, resource.ifIncomplete);

/** Takes the server at its word: there is more if it links to it. */
export const byLink: Paging = {
  after(page) {
    const { links, truncated } = parseReply(envelope, page.reply);
    if (links?.next) return placeOf(links.next, page);
    if (truncated) throw cutShort(page, "is truncated, with no way to the rest");
    return undefined;
  },
};

/**
 * For a server that may cut a list without saying so. One that does sends ascending ids, and is asked for what follows
 * the last until a page is empty.
 */
export function byMarker({ memory }: Client, kind: string): Paging {
  return {
    after(page) {
      const { place, ids, reply } = page;
      const cameByMarker = place?.query.marker !== undefined;
      if (cameByMarker) memory.takesMarker.add(kind);

      const { links, truncated } = parseReply(envelope, reply);
      const marker = ids.every((id, index) => index === 0 || ids[index - 1]! < id) ? ids.at(-1) : undefined;
      if (links?.next || marker === undefined) return byLink.after(page);
      if (truncated) return { query: { marker } };
      if (place && !cameByMarker) return undefined;
      return { query: { marker }, mayBeIgnored: !place, mayBeRefused: !place && !memory.takesMarker.has(kind) };
    },
  };
}

const numbered = (page: number, perPage: number): Place => ({
  query: { page: String(page), per_page: String(perPage) },
});

/**
 * Numbered pages with a total under `totalKey`, which may count the whole list or only the page.
 * With `mayFallShort`, a list that ends before its total is no error, and the caller must look at that.
 */
export function byNumber(perPage: number, totalKey: string, { mayFallShort = false } = {}): Paging {
  const totalReply = z.object({ [totalKey]: z.int() });
  let firstTotal = 0;
  return {
    start: numbered(1, perPage),
    after({ resource, reply, place, ids, rowCount }) {
      const page = Number(place?.query.page);
      const total = parseReply(totalReply, reply)[totalKey]!;
      if (page === 1) firstTotal = total;
      const mayCountPage = total === ids.length && firstTotal <= perPage;
      // Rows have moved between pages, so one may have been passed over.
      if (total !== firstTotal && !mayCountPage)
        throw incomplete(reply.label, "changed while it was read", "Try again.");

      const isWholeByTotal = rowCount === total && !mayCountPage;
      const isFull = ids.length === perPage;
      if (isWholeByTotal || (!isFull && rowCount >= total)) return undefined;
      if (ids.length > 0) return { ...numbered(page + 1, perPage), mayBeIgnored: mayFallShort };
      if (mayFallShort) return undefined;
      const remedy = resource.ifIncomplete ?? "Try again, or tell the cloud's operator.";
      throw incomplete(reply.label, `ends after ${rowCount} of ${total} rows`, remedy);
    },
  };
}

/** For a list that has no documented paging, and yet may stop at `perPage` rows. Only a full page leads to another. */
export function byNumberIfFull(perPage: number): Paging {
  return {
    after(page) {
      const { place, ids, reply } = page;
      if (ids.length !== perPage || parseReply(envelope, reply).links?.next) return byLink.after(page);
      return { ...numbered(Number(place?.query.page ?? 1) + 1, perPage), mayBeIgnored: !place, mayBeRefused: !place };
    },
  };
}

/** Only the link's query is used. Its host may be internal or hostile, and must never get the token. */
function placeOf(next: string, page: Page): Place {
  const query = Object.fromEntries(new URLSearchParams(/\?([^#]*)/.exec(next)?.[1]));
  if (Object.keys(query).length === 0 || JSON.stringify(query) === JSON.stringify(page.place?.query)) {
    throw cutShort(page, "is cut short, and its next link leads to no further page");
  }
  return { query };
}
