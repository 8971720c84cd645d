import type { z } from "zod";
import type { Log } from "../context";
import { errorWithRemedy, type IamError } from "../errors";
import { OWN_MESSAGES } from "../schema/validate";
import { compareText } from "../text";

export type Headers = Record<string, string>;
/** A list stands for a parameter that is repeated. */
export type QueryString = Record<string, string | string[] | undefined>;

export interface Request {
  method: "GET" | "POST";
  /** Already percent-encoded. */
  path: string;
  /** It goes to `authUrl`, even where the users are read from `identityEndpoint`. */
  isSignIn?: boolean;
  query?: QueryString;
  headers?: Headers;
  body?: unknown;
  /** Adds credentials. It is called for each attempt, since a signature holds the time. */
  authorize?(request: { method: string; url: URL; headers: Headers; body: string }): Headers;
  /** The permission that it needs, in the server's own words. */
  permission?: string;
  /** What to do about a 403. Like the other two remedies it must name nobody, since `otc-iam check` prints it. */
  ifForbidden?: string;
  /** The call can do without it. A 401 then says nothing against the token, since access rules answer so. */
  isOptional?: boolean;
  /** Who is asking, for the message of a 403. */
  caller?: string;
  /** What to do about a 401. */
  ifRefused?: string;
  /** The code with which the cloud refuses this request's credential, in place of a 401. */
  refusalCode?: string;
  /** Sentences for the message of a 401 that quote the settings, and so cannot be part of its remedy. */
  refusalHint?: string;
  /** What to do about a 404, if it does not point to a wrong URL. */
  ifNotFound?: string;
  /** For a request of which there is one for each call of the program, so that calls never wait for each other. */
  skipsQueue?: boolean;
  onSend?(): void;
  log: Log;
}

export interface Reply {
  /** Such as `GET https://host/v3/users`. The query is left out, since a filter may be secret. */
  label: string;
  status: number;
  requestId?: string;
  subjectToken?: string;
  json: unknown;
  bytes: number;
}

/** The encoding that signatures are made over, so that what is sent is what is signed. */
export function encode(text: string): string {
  // The trip through UTF-8 replaces half a surrogate pair, on which encodeURIComponent throws.
  return encodeURIComponent(Buffer.from(text).toString()).replace(
    /[!'()*]/g,
    (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

export function encodeQuery(query: QueryString = {}): string {
  return Object.entries(query)
    .sort(([a], [b]) => compareText(a, b))
    .flatMap(([key, values = []]) => [values].flat().map((value) => `${encode(key)}=${encode(value)}`))
    .join("&");
}

export function invalidResponse(
  reply: Pick<Reply, "label" | "status" | "requestId">,
  problem: string,
  field?: string,
): IamError {
  const remedy = "Check that authUrl names the IAM API itself, and that no proxy or login page stands in between.";
  return errorWithRemedy("INVALID_RESPONSE", `The reply to ${reply.label} ${problem}.`, remedy, { ...reply, field });
}

export function parseReply<Schema extends z.ZodType>(schema: Schema, reply: Reply): z.output<Schema> {
  const result = schema.safeParse(reply.json, OWN_MESSAGES);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const field = issue?.path.join(".") || "body";
  throw invalidResponse(reply, `is not what the API documents (${field}: ${issue?.message})`, field);
}
