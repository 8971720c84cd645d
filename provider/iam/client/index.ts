import type { Caller, TokenScope } from "../auth/caller";
import { Shared } from "../shared";
import { createCaller } from "../auth/sign-in";
import type { Context, Log } from "../context";
import { encodeQuery, type Reply, type Request } from "../http/request";
import { Transport } from "../http/transport";
import type { Connection } from "../schema/connection";
import { resolveSettings, type Settings } from "../settings";
import { digest } from "../text";

/** A GET of the API. */
export interface Resource extends Pick<
  Request,
  "path" | "query" | "permission" | "ifForbidden" | "ifNotFound" | "skipsQueue" | "isOptional"
> {
  /** What to do if the server cuts this list and gives no way to the rest. It must name nobody. */
  ifIncomplete?: string;
}

/** What a server has shown of itself, which need not be found out again. */
class Memory {
  readonly listsLikeKeystone = new Shared<boolean>();
  listsDisabledUsers = false;
  /** The kinds of list for which it has taken a `marker`, so that a refusal is a fault. */
  readonly takesMarker = new Set<string>();
}

/** What calls with the same settings have in common. It holds no users. */
interface Session {
  caller: Caller;
  inFlight: Map<string, { sentAt: number; reply: Promise<Reply> }>;
  memory: Memory;
}

/** Both servers allow this exactly when they allow a list, and it finds nobody. */
const SCOPE_TRIAL = { method: "GET", path: "/v3/users", query: { name: "otc-iam-scope-check" } } as const;

const MAX_SESSIONS = 100;
const sessions = new Map<string, Session>();
/** Orders the starts of calls and the sending of requests. */
let tick = 0;

function sessionFor(settings: Settings): Session {
  // Where a credential was found does not make it another.
  const key = digest({ ...settings, origin: undefined, sources: undefined });
  let session = sessions.get(key);
  if (!session) {
    if (sessions.size === MAX_SESSIONS) sessions.delete(sessions.keys().next().value!);
    const caller = createCaller(settings, new Transport(settings), SCOPE_TRIAL);
    session = { caller, inFlight: new Map(), memory: new Memory() };
    sessions.set(key, session);
  }
  return session;
}

/** How a call gets its client. A caller that needs the client afterwards passes its own. */
export type Connect = (connection: Connection | undefined, context: Context) => Client;
export const connectAnew: Connect = (connection, context) => new Client(connection, context);

/** One call's access to one account. */
export class Client {
  readonly log: Log;
  readonly settings: Settings;
  /** Where the users are read. */
  readonly endpoint: string;
  readonly memory: Memory;
  private readonly session: Session;
  private freshAfter = ++tick;

  constructor(connection: Connection | undefined, context: Context) {
    const settings = resolveSettings(connection ?? {}, context);
    this.settings = settings;
    this.log = context.log;
    this.endpoint = settings.identityEndpoint ?? settings.endpoint;
    this.session = sessionFor(settings);
    this.memory = this.session.memory;
  }

  /** Shares a request in flight, unless it left before this call began and so may miss a change. */
  get(resource: Resource): Promise<Reply> {
    const { caller, inFlight } = this.session;
    const key = `${resource.path}?${encodeQuery(resource.query)}`;
    const other = inFlight.get(key);
    if (other && other.sentAt > this.freshAfter) return other.reply;

    const own = {
      sentAt: Infinity,
      reply: Promise.resolve()
        .then(() => caller.send({ ...resource, method: "GET", log: this.log, onSend: () => (own.sentAt = ++tick) }))
        .finally(() => inFlight.get(key) === own && inFlight.delete(key)),
    } as { sentAt: number; reply: Promise<Reply> };
    inFlight.set(key, own);
    return own.reply;
  }

  /** From here on, no reply is used whose request has already left. */
  lookAgain(): void {
    this.freshAfter = ++tick;
  }

  tokenScope(): Promise<TokenScope> {
    return this.session.caller.tokenScope(this.log);
  }

  /** Tells accounts apart, and stays the same when credentials are rotated. */
  async fingerprint(): Promise<string> {
    return digest([this.settings.endpoint, (await this.tokenScope()).accountId]).slice(0, 16);
  }
}
