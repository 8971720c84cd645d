import { Client } from "../iam/client";
import { type Context, stderrLog } from "../iam/context";
import { hasCode, IamError, type IamErrorCode } from "../iam/errors";
import { type Connection, type ConnectionKey, SECRET_KEYS } from "../iam/schema/connection";
import { querySchema } from "../iam/schema/query";
import { parseArguments } from "../iam/schema/validate";
import { hasAny } from "../iam/settings/methods";
import { CONFIG_KEYS, hasSettings } from "../iam/settings/stack-config";
import { listUsers, omitFields } from "../iam/users";
import { keyByName, type State } from "./state";

/** The part of the state that comes from reading the account. */
export type Snapshot = Pick<State, "users" | "query" | "connection" | "account">;

// Paths are withheld too: they differ from one checkout to the next.
const WITHHELD: ConnectionKey[] = [...SECRET_KEYS, "idTokenFile", "cacertFile", "cert"];

/** Reads the users for a preview or an update. */
export async function takeSnapshot(args: unknown, context: Context): Promise<Snapshot> {
  const { connection = {}, ...query } = parseArguments(querySchema, args);
  const client = new Client(connection, context);
  const users = keyByName(omitFields(await listUsers(client, query), query));
  return {
    users,
    query,
    connection: hasAny(connection, WITHHELD) ? "withheld" : connection,
    account: await client.fingerprint(),
  };
}

/** A program gets structured config as JSON, and a provider may get it parsed. */
const textOf = (value: unknown): string | undefined =>
  value && typeof value === "object" ? JSON.stringify(value) : value?.toString();

/** Failures that today's stack config may have mended. */
const OF_SETTINGS: IamErrorCode[] = [
  "MISSING_SETTINGS",
  "INVALID_SETTINGS",
  "UNAUTHORIZED",
  "FORBIDDEN",
  "NETWORK",
  "DNS",
  "TLS",
];
const STALE_CONFIG =
  "A refresh uses the stack config of the last update, and none under an explicit provider. After changing a setting " +
  "there, run `pulumi up --run-program` or `pulumi refresh --run-program`.";

/** Reads them again for a refresh, which has the state and no program. Undefined if it lacks the config to do so. */
export async function refreshUsers(
  state: State,
  connection: Connection,
  source: { get(key: string): unknown },
): Promise<State["users"] | undefined> {
  const config = Object.fromEntries(CONFIG_KEYS.map((key) => [key, textOf(source.get(key))]));
  try {
    const client = new Client(connection, { config, log: stderrLog });
    if ((await client.fingerprint()) !== state.account) throw otherAccount();
    const query = parseArguments(querySchema, state.query);
    return keyByName(omitFields(await listUsers(client, query), query));
  } catch (error) {
    const lacksConfig = state.__hasOwnProvider && !hasSettings(config);
    if (lacksConfig && hasCode(error, "MISSING_SETTINGS", "UNAUTHORIZED", "WRONG_ACCOUNT")) return undefined;
    throw hasCode(error, ...OF_SETTINGS) ? new IamError(error.code, `${error.message} ${STALE_CONFIG}`, error) : error;
  }
}

function otherAccount(): IamError {
  return new IamError(
    "WRONG_ACCOUNT",
    "The credentials at hand are for another endpoint or account than this UserList was read from. " +
      "Use that account's credentials, or run `pulumi up --refresh=false` to move the list.",
  );
}
