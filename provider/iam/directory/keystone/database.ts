// What a list shows of Keystone's database, as opposed to LDAP.
import type { Paging } from "../../client/paging";
import { isRecord } from "../../schema/validate";

type Row = Record<string, unknown>;

/** LDAP knows no expiry, and serves one domain at a time. False proves nothing. */
export function isFromDatabase(rows: Row[]): boolean {
  return rows.some((row) => row.password_expires_at || row.domain_id !== rows[0]!.domain_id);
}

/**
 * For the lists of one path. One limit holds for all that the database sends, so a page that is shorter than another of
 * its pages was not cut. Under a filter on the expiry the limit counts passwords, and a short page shows nothing.
 */
export function belowDatabaseLimit(paging: Paging): Paging {
  let longest = 0;
  return {
    after(page) {
      const { resource, reply, ids } = page;
      const { truncated, links, ...rest } = reply.json as Row;
      const saysMore = truncated || (isRecord(links) && links.next);
      if (ids.length < longest && !saysMore && !resource.query?.password_expires_at?.length) return undefined;
      if (isFromDatabase((rest.users ?? rest.groups ?? []) as Row[])) longest = Math.max(longest, ids.length);
      return paging.after(page);
    },
  };
}
