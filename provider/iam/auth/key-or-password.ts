import type { Log } from "../context";
import { hasCode } from "../errors";
import type { Reply, Request } from "../http/request";
import { LockedError } from "../http/status-errors";
import type { Caller, TokenScope } from "./caller";
import { Shared } from "../shared";
import type { Trial } from "./token-caller";

/**
 * For settings that hold both. Terraform signs in with the key, while to the openstack CLI it is for object storage
 * alone and may have lapsed unnoticed. The choice is made before the first request, and then kept.
 */
export class KeyOrPassword implements Caller {
  private readonly chosen = new Shared<Caller>();

  constructor(
    private readonly key: Caller,
    private readonly password: Caller,
    private readonly trial: Trial,
  ) {}

  async send(request: Request): Promise<Reply> {
    return (await this.caller(request.log)).send(request);
  }

  async tokenScope(log: Log): Promise<TokenScope> {
    return (await this.caller(log)).tokenScope(log);
  }

  private caller(log: Log): Promise<Caller> {
    return this.chosen.get(async () => {
      try {
        await this.key.send({ ...this.trial, log });
      } catch (error) {
        if (hasCode(error, "UNAUTHORIZED") && !(error instanceof LockedError)) {
          log.warn("The access key was refused, so the password beside it is used. Renew the key, or remove it.");
          return this.password;
        }
        if (!hasCode(error, "FORBIDDEN")) throw error;
      }
      return this.key;
    });
  }
}
