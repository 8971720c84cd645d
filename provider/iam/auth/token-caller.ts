import type { Log } from "../context";
import { hasCode } from "../errors";
import type { Reply, Request } from "../http/request";
import { LockedError } from "../http/status-errors";
import type { Transport } from "../http/transport";
import type { Caller, TokenScope } from "./caller";
import { Shared } from "../shared";
import type { LockoutGuard } from "./lockout-guard";
import type { TokenFacts } from "./replies";

export const TOKEN_REFUSED =
  "The token is wrong or has expired, and cannot be renewed. Get a new one, or unset it and use a password or a key.";

export interface Token {
  value: string;
  /** Such as `a token with domain scope "x"`. */
  description: string;
  /** Null if the server declines to describe the token. */
  facts: TokenFacts | null;
  /** Set on a token that the user supplied, which cannot be renewed. */
  guard?: LockoutGuard;
}

export type SignIn = (log: Log) => Promise<Token>;

/** How to get a token, and one of another scope in case the first is of no use. */
export interface Flow {
  signIn: SignIn;
  otherScope?(first: Token): SignIn | undefined;
}

/** A request that a token of the right scope is allowed to make. */
export type Trial = Omit<Request, "log">;

/** Sends requests under one scope, which is chosen before the first of them and then kept. */
export class TokenCaller implements Caller {
  private readonly first: Bearer;
  private readonly chosen = new Shared<Bearer>();

  constructor(
    private readonly transport: Transport,
    private readonly flow: Flow,
    private readonly trial?: Trial,
  ) {
    this.first = new Bearer(transport, flow.signIn);
  }

  async send(request: Request): Promise<Reply> {
    return (await this.bearer(request.log)).send(request);
  }

  async tokenScope(log: Log): Promise<TokenScope> {
    const { facts } = await (await this.bearer(log)).token(log);
    const { domain, project, user } = facts ?? {};
    return {
      accountId: (domain ?? project?.domain ?? user?.domain)?.id ?? undefined,
      onlyDomainId: domain?.id ?? undefined,
      token: facts,
    };
  }

  private bearer(log: Log): Promise<Bearer> {
    return this.chosen.get(() => this.choose(log));
  }

  private async choose(log: Log): Promise<Bearer> {
    const otherScope = this.flow.otherScope?.(await this.first.token(log));
    if (!otherScope || !(await this.isForbidden(log))) return this.first;
    const other = new Bearer(this.transport, otherScope);
    try {
      await other.token(log);
      return other;
    } catch (error) {
      // The other scope is not to be had, so the first one's 403 is the answer.
      if (hasCode(error, "UNAUTHORIZED", "FORBIDDEN", "BAD_REQUEST", "NOT_FOUND")) return this.first;
      throw error;
    }
  }

  private async isForbidden(log: Log): Promise<boolean> {
    try {
      if (this.trial) await this.first.send({ ...this.trial, log });
      return false;
    } catch (error) {
      if (hasCode(error, "FORBIDDEN")) return true;
      throw error;
    }
  }
}

/** Holds a token of one scope for all callers, and renews it when the server turns it down. */
class Bearer {
  private readonly current = new Shared<Token>();

  constructor(
    private readonly transport: Transport,
    private readonly signIn: SignIn,
  ) {}

  token(log: Log): Promise<Token> {
    return this.current.get(() => this.signIn(log));
  }

  /** A refusal counts when it repeats: a token may have expired, and a server that has just started sends stray 403s. */
  async send(request: Request): Promise<Reply> {
    const seen = new Set<string>();
    for (;;) {
      const pending = this.token(request.log);
      const token = await pending;
      try {
        return await this.sendWith(token, request);
      } catch (error) {
        const mayHaveExpired = hasCode(error, "UNAUTHORIZED") && !token.guard && !(error instanceof LockedError);
        if (!(mayHaveExpired || hasCode(error, "FORBIDDEN")) || seen.has(error.code)) throw error;
        seen.add(error.code);
        if (mayHaveExpired) this.current.drop(pending);
      }
    }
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
    return guard && !request.isOptional ? guard.use(this, send) : send();
  }
}
