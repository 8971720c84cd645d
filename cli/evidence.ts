// What the command adds to a result: when it was read, by which version and as whom, and what a list covers.
import type { TokenScope } from "../provider/iam/auth/caller";
import { Client, type Connect } from "../provider/iam/client";
import type { Context } from "../provider/iam/context";
import { openDirectory } from "../provider/iam/directory";
import type { Directory } from "../provider/iam/directory/directory";
import { IamError } from "../provider/iam/errors";
import { type AnyResult, type AnyUser, RESULT_FORMAT } from "../provider/iam/schema/any-result";
import type { Query } from "../provider/iam/schema/query";
import type { User } from "../provider/iam/schema/user";
import type { Settings } from "../provider/iam/settings";
import { formatInstant, respell } from "../provider/iam/time";
import { scopeOf } from "../provider/iam/users/scope";
import { VERSION } from "./version";

export type Reader = (args: unknown, context: Context, connect: Connect) => Promise<AnyResult>;

export async function readWithEvidence(read: Reader, args: unknown, context: Context): Promise<AnyResult> {
  const readAt = formatInstant(Date.now());
  // The settings are read only once, since one may come from a pipe.
  let client!: Client;
  const result = await read(args, context, (connection) => (client = new Client(connection, context)));
  // The read has validated them.
  const query = args as Query;
  const signedInAs = describeCaller(await client.tokenScope(), client.settings);
  const directory = await openDirectory(client);
  const scope =
    result.scope ?? (await scopeOfList(client, directory, query).catch((error: unknown) => warn(client, error)));
  const unknownExpiry = await unknownExpiryAmong(directory, result.users ?? []);
  const asOf = query.asOf && respell(query.asOf);
  return {
    evidence: { formatVersion: RESULT_FORMAT, readAt, version: VERSION, signedInAs, asOf, unknownExpiry },
    ...result,
    scope,
  };
}

/** The result is whole already, so a failure after it is only a warning. */
function warn({ log }: Client, error: unknown): undefined {
  if (!(error instanceof IamError)) throw error;
  log.warn(`The output does not say which account was read. ${error.message}`);
}

function scopeOfList(client: Client, directory: Directory, query: Query): Promise<AnyResult["scope"]> {
  const others = ["include", "omitFields", "asOf", "connection"];
  return scopeOf(client, directory, query, (key) => !others.includes(key));
}

/** Undefined if there is nobody. Where the server cannot be asked, no null is taken for "never". */
async function unknownExpiryAmong(directory: Directory, users: AnyUser[]): Promise<string[] | undefined> {
  const withNull = users.filter((user): user is User => user.passwordExpiresAt === null);
  if (withNull.length === 0) return undefined;
  const unknown = await directory.withUnknownExpiry(withNull).catch((error: unknown) => {
    if (error instanceof IamError) return withNull;
    throw error;
  });
  return unknown.length > 0 ? unknown.map(({ id }) => id) : undefined;
}

function describeCaller({ token }: TokenScope, { accessKey = "", userName, userId }: Settings): string {
  if (token === undefined) return `the access key that ends in ${accessKey.slice(-4)}`;
  const [user, assumer] = [token?.user, token?.assumed_by?.user].map((one) => {
    const name = one?.name ?? one?.id;
    return name && (one?.domain?.name ? `${name} of ${one.domain.name}` : name);
  });
  if (!user) return (token && (userName ?? userId)) || "the holder of a token that the server does not describe";
  if (assumer) return `${assumer}, through the agency ${token?.user?.name ?? user}`;
  return token?.["OS-TRUST:trust"] ? `${user}, through a trust` : user;
}
