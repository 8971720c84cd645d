import type { Log } from "../context";
import { hasCode, IamError } from "../errors";
import type { Reply, Request } from "../http/request";
import type { Transport } from "../http/transport";
import type { TokenFacts } from "../schema/replies";
import { type Caller, Shared, type Standing } from "./caller";
import type { LockoutGuard } from "./lockout-guard";

export interface Token {
  value: string;
  /** Such as `a token with domain scope "x"`. */
  description: string;
  facts(log: Log): Promise<TokenFacts>;
  /** Set on a token that the user supplied, which cannot be renewed. */
  guard?: LockoutGuard;
}

/** One way to get a token. `previous` is the token of the way before it, which was forbidden. */
export type SignIn = (log: Log, previous?: Token) => Promise<Token>;

/** Sends requests with a token, which all callers share and which is renewed when the server turns it down. */
export class TokenCaller implements Caller {
  private readonly token = new Shared<Token>();
  private way = 0;
  private previous?: Token;
  /** Once a scope has worked it is kept, so that one list is never read under two. */
  private settled = false;

  constructor(
    private readonly transport: Transport,
    private readonly ways: SignIn[],
  ) {}

  async send(request: Request): Promise<Reply> {
    let renewed = false;
    let forbidden: IamError | undefined;
    for (;;) {
      const way = this.way;
      const pending = this.current(request.log);
      const token = await pending.catch((error: unknown) => {
        if (way === 0 || this.settled || !hasCode(error, "UNAUTHORIZED", "FORBIDDEN", "BAD_REQUEST", "NOT_FOUND"))
          throw error;
        // The other scope is not to be had, so the first one's 403 is the answer.
        if (this.way === way) [this.way, this.settled] = [0, true];
        if (forbidden) throw forbidden;
      });
      if (!token) continue;
      try {
        const reply = await this.sendWith(token, request);
        this.settled = true;
        return reply;
      } catch (error) {
        if (hasCode(error, "UNAUTHORIZED") && !token.guard && !renewed) {
          renewed = true;
        } else if (hasCode(error, "FORBIDDEN") && !forbidden && this.moveOn(way, token)) {
          forbidden = error;
        } else {
          throw error;
        }
        this.token.drop(pending);
      }
    }
  }

  async standing(log: Log): Promise<Standing> {
    const { domain, project, user } = await (await this.current(log)).facts(log);
    return {
      accountId: (domain ?? project?.domain ?? user?.domain)?.id ?? undefined,
      onlyDomainId: domain?.id ?? undefined,
    };
  }

  private current(log: Log): Promise<Token> {
    return this.token.get(() => this.ways[this.way]!(log, this.previous));
  }

  /** Whether there is a later way to try, now that `way` was forbidden. */
  private moveOn(way: number, token: Token): boolean {
    if (this.way === way && !this.settled && way + 1 < this.ways.length) [this.way, this.previous] = [way + 1, token];
    return this.way > way;
  }

  private sendWith({ value, description, guard }: Token, request: Request): Promise<Reply> {
    const send = (): Promise<Reply> =>
      this.transport.send({
        ...request,
        headers: { ...request.headers, "x-auth-token": value },
        caller: description,
        ifRefused: guard
          ? TOKEN_REFUSED
          : "A fresh token was refused too. Check that the user is enabled and has the permission.",
      });
    return guard ? guard.use(this, send) : send();
  }
}

export const TOKEN_REFUSED =
  "The token is wrong or has expired, and cannot be renewed. Get a new one, or unset it and use a password or a key.";
