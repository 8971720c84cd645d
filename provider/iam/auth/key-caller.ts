import type { Log } from "../context";
import { errorWithRemedy } from "../errors";
import { type Headers, parseReply, type Reply, type Request } from "../http/request";
import type { Transport } from "../http/transport";
import { domainsReply } from "./replies";
import type { Settings } from "../settings";
import { type Caller, type TokenScope, wrongAccount } from "./caller";
import { Shared } from "../shared";
import { LockoutGuard } from "./lockout-guard";
import { domainsOf, isDomain, mixUpHint } from "./scope";
import { sign } from "./signer";

/** Signs each request with an access key. */
export class KeyCaller implements Caller {
  private readonly guard: LockoutGuard;
  private readonly discovered = new Shared<string>();

  constructor(
    private readonly settings: Settings,
    private readonly transport: Transport,
  ) {
    this.guard = LockoutGuard.for(settings.endpoint, settings.accessKey, settings.secretKey, settings.securityToken);
  }

  async send(request: Request): Promise<Reply> {
    return this.sendSigned(request, { "x-domain-id": await this.accountId(request.log) });
  }

  async tokenScope(log: Log): Promise<TokenScope> {
    const accountId = await this.accountId(log);
    return { accountId, onlyDomainId: accountId };
  }

  private async accountId(log: Log): Promise<string> {
    const { account } = domainsOf(this.settings);
    if (account && "id" in account) return account.id;
    return this.discovered.get(async () => {
      const reply = await this.sendSigned(
        {
          method: "GET",
          path: "/v3/auth/domains",
          permission: "iam:users:getUser",
          ifForbidden: "Set domainId (OS_DOMAIN_ID), or allow iam:users:getUser.",
          log,
        },
        {},
      );
      const { domains } = parseReply(domainsReply, reply);
      const [domain, ...others] = domains.filter((candidate) => !account || isDomain(account, candidate));
      if (domain && others.length === 0) return domain.id;
      if (account && domains.length > 0 && !domain) throw wrongAccount(this.settings, account);
      throw errorWithRemedy(
        "MISSING_SETTINGS",
        "IAM does not say which account the access key belongs to.",
        "Set domainId (OS_DOMAIN_ID).",
        reply,
      );
    });
  }

  private sendSigned(request: Request, headers: Headers): Promise<Reply> {
    const { accessKey = "", secretKey = "", securityToken } = this.settings;
    return this.guard.use(this, () =>
      this.transport.send({
        ...request,
        headers: { ...request.headers, ...headers, ...(securityToken && { "x-security-token": securityToken }) },
        authorize: (unsigned) => sign(unsigned, accessKey, secretKey),
        caller: "an access key, which has domain scope",
        refusalHint: mixUpHint(this.settings),
        ifRefused:
          "Check accessKey, secretKey and domainId, that the key is active and its user has programmatic access, and securityToken if the key is temporary. Keystone takes no access keys.",
      }),
    );
  }
}
