import type { z } from "zod";
import type { TokenScope } from "../../auth/caller";
import type { Client, Resource } from "../../client";
import { byLink, byMarker } from "../../client/page-ways";
import type { Paging, Rows } from "../../client/paging";
import { Reader } from "../../client/reader";
import { errorWithRemedy, hasCode, IamError } from "../../errors";
import { encode, encodeQuery, type QueryString } from "../../http/request";
import { belowDatabaseLimit } from "./database";

/** A GET, and the rule of Keystone's policy that guards it. */
export function resource(path: string, rule: string, query?: QueryString): Resource {
  const permission = `identity:${rule}`;
  return {
    path,
    query,
    permission,
    ifForbidden: `Keystone needs ${permission}. Sign in with systemScope and the reader role, or as an admin with project scope.`,
    ifIncomplete: "Have the operator raise Keystone's list_limit, or unset it.",
  };
}

/**
 * An id as a part of a path. LDAP's own ids can hold a slash, which Keystone decodes before it routes, so the request
 * would reach another call. LDAP takes the full-width form of a character for the character itself.
 */
export function segment(id: string): string {
  return encode(id.replaceAll("/", "／").replace(/^\.\.?$/, (dots) => "．".repeat(dots.length)));
}

/** Why Keystone gave no whole answer: it forbids the request, finds nothing at that path, or cuts the list. */
export type Refusal = IamError;
export const isRefusal = (answer: unknown): answer is Refusal => answer instanceof IamError;

/** An application credential's access rules forbid with a 401. */
export const isForbidden = (answer: unknown): boolean => hasCode(answer, "FORBIDDEN", "UNAUTHORIZED");

const ACCESS_RULES =
  "If an application credential has access rules, one must allow GET on the path that the error names.";

/** Some releases fail on their own reply, as 27.0.0 does on a cut list of members or a grant whose holder is gone. */
export function faultAsRefusal(error: unknown): Refusal {
  if (hasCode(error, "BAD_REQUEST", "SERVER_ERROR")) return error;
  throw error;
}

const keyOf = ({ path, query }: Resource): string => `${path}?${encodeQuery(query)}`;

export class Api extends Reader {
  private readonly lists = new Map<string, Promise<unknown>>();
  private readonly pagings = new Map<string, Paging>();
  /** The 401s so far, by permission. Each would cost a new sign-in to get again. */
  private readonly barred = new Map<string | undefined, Refusal>();
  /** What this call's reads could not see, in sentences. */
  readonly unseen = new Set<string>();

  constructor(
    client: Client,
    readonly scope: TokenScope,
  ) {
    super(client);
  }

  /** For users, groups, domains and projects, which are cut at `max_db_limit` without a word. */
  capped({ path }: Resource): Paging {
    if (!this.pagings.has(path)) this.pagings.set(path, belowDatabaseLimit(byMarker(this.client, path)));
    return this.pagings.get(path)!;
  }

  /** `get` for a caller that has another way to the answer. */
  tryGet<Schema extends z.ZodType>(wanted: Resource, schema: Schema): Promise<z.output<Schema> | Refusal> {
    return this.attempt(wanted, (optional) => this.get(optional, schema));
  }

  /** `list` for a caller that has another way to the answer. A call reads each list once, and must not change its rows. */
  tryList<Row>(wanted: Resource, rows: Rows<Row>, paging: Paging = byLink): Promise<Row[] | Refusal> {
    const key = keyOf(wanted);
    if (!this.lists.has(key))
      this.lists.set(
        key,
        this.attempt(wanted, (optional) => this.list(optional, rows, paging)),
      );
    return this.lists.get(key) as Promise<Row[] | Refusal>;
  }

  /** Makes `tryList` ask for this list again. */
  forget(list: Resource): void {
    this.client.lookAgain();
    this.lists.delete(keyOf(list));
  }

  get usesApplicationCredential(): boolean {
    return this.scope.token?.application_credential !== undefined;
  }

  /** Reports an access rule's 401 as the missing permission that it is. */
  async explainingAccessRules<T>(read: Promise<T>): Promise<T> {
    return read.catch((error: unknown) => {
      if (!hasCode(error, "UNAUTHORIZED") || !this.usesApplicationCredential) throw error;
      const problem = error.remedy === ACCESS_RULES ? error.message : `${error.message} ${ACCESS_RULES}`;
      throw new IamError("FORBIDDEN", problem, { ...error, permission: undefined, remedy: ACCESS_RULES });
    });
  }

  /** An audit names it among its blind spots. Any other call has only this warning. */
  noteUnseen(sentence: string): void {
    if (!this.unseen.has(sentence)) this.client.log.warn(sentence);
    this.unseen.add(sentence);
  }

  private async attempt<T>(wanted: Resource, send: (optional: Resource) => Promise<T>): Promise<T | Refusal> {
    try {
      return this.barred.get(wanted.permission) ?? (await send({ ...wanted, isOptional: true }));
    } catch (error) {
      if (hasCode(error, "FORBIDDEN", "NOT_FOUND", "INCOMPLETE_LIST")) return error;
      if (!hasCode(error, "UNAUTHORIZED")) throw error;
      const { permission } = wanted;
      const refusal = errorWithRemedy(error.code, error.message, ACCESS_RULES, { ...error, permission });
      this.barred.set(permission, refusal);
      return refusal;
    }
  }
}
