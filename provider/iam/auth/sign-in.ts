import type { Log } from "../context";
import { hasCode } from "../errors";
import { invalidResponse, parseReply, type Reply, type Request } from "../http/request";
import type { Transport } from "../http/transport";
import { type TokenFacts, tokenReply } from "../schema/replies";
import type { Settings } from "../settings";
import { looksLikeId } from "../settings/source";
import { quote } from "../text";
import { type Caller, Shared, wrongAccount } from "./caller";
import { KeyCaller } from "./key-caller";
import { LockoutGuard } from "./lockout-guard";
import { describeScope, domainsOf, isDomain, type Scope, scopesOf } from "./scope";
import { type SignIn, type Token, TOKEN_REFUSED, TokenCaller } from "./token-caller";

const TOKENS = { method: "POST", path: "/v3/auth/tokens", query: { nocatalog: "true" } } as const;
const PASSCODE_ADVICE =
  " A passcode works once, and Pulumi signs in anew for each preview and update: get a token with it " +
  "(`openstack token issue`) and set OS_TOKEN, or use an access key.";

/** Builds the caller that the settings describe. Nothing is sent until it is used. */
export function createCaller(settings: Settings, transport: Transport): Caller {
  const flows = new Flows(settings, transport);
  const { method, agencyName, agencyDomainName } = settings;
  const own = method === "accessKey" ? new KeyCaller(settings, transport) : new TokenCaller(transport, flows[method]());
  return agencyName && agencyDomainName
    ? new TokenCaller(transport, [flows.agency(own, agencyName, agencyDomainName)])
    : own;
}

/** The requests that yield a token, by method. Each gives its ways in the order in which to try them. */
class Flows {
  constructor(
    private readonly settings: Settings,
    private readonly transport: Transport,
  ) {}

  password(): SignIn[] {
    const { password, passcode } = this.settings;
    const user = this.user();
    const identity = {
      methods: passcode ? ["password", "totp"] : ["password"],
      password: { user: { ...user, password } },
      totp: passcode && { user: { ...user, passcode } },
    };
    const request = (scope: Scope | undefined): Omit<Request, "log"> => ({
      ...TOKENS,
      body: { auth: { identity, scope } },
      ifRefused:
        `Check the user, its domain and the password, and that the user has a role for ${describeScope(scope)} ` +
        `(Keystone's admin needs projectName or systemScope).${passcode ? PASSCODE_ADVICE : " A user with MFA also needs passcode."}`,
    });
    const [first, ...others] = scopesOf(this.settings);
    // A later scope is tried only after the password was accepted, so its refusal is not held against the password.
    const later = (scope: Scope): SignIn =>
      passcode
        ? this.rescope(scope)
        : async (log) => this.issued(await this.transport.send({ ...request(scope), log }), describeScope(scope));
    return [this.guarded(identity, request(first), describeScope(first)), ...others.map(later)];
  }

  applicationCredential(): SignIn[] {
    const {
      applicationCredentialId: id,
      applicationCredentialName: name,
      applicationCredentialSecret: secret,
    } = this.settings;
    const credential = id ? { id, secret } : { name, secret, user: this.user() };
    const identity = { methods: ["application_credential"], application_credential: credential };
    const ifRefused = "Check the application credential and its secret, and that it has not expired.";
    return [
      this.guarded(
        identity,
        { ...TOKENS, body: { auth: { identity } }, ifRefused },
        "its application credential's project scope",
      ),
    ];
  }

  oidc(): SignIn[] {
    const { identityProvider = "", idToken } = this.settings;
    const scope = { domain: domainsOf(this.settings).account! };
    const request = {
      method: "POST",
      path: "/v3.0/OS-AUTH/id-token/tokens",
      headers: { "x-idp-id": identityProvider },
      body: { auth: { id_token: { id: idToken }, scope } },
      ifRefused:
        "Check identityProvider and its mapping, and the ID token's audience. ID tokens expire within minutes.",
    } as const;
    return [this.guarded([identityProvider, idToken], request, describeScope(scope))];
  }

  token(): SignIn[] {
    const { endpoint, token: value = "" } = this.settings;
    const guard = LockoutGuard.for(endpoint, value);
    const inspection = new Shared<TokenFacts>();
    const token: Token = {
      value,
      guard,
      description: "the supplied token, with the scope that it was issued for",
      facts: (log) => inspection.get(() => guard.use(this, () => this.inspect(value, log))),
    };
    const supplied: SignIn = async (log) => {
      const { account } = domainsOf(this.settings);
      if (!account) return token;
      const { domain, project, user, assumed_by } = await token.facts(log);
      const known = [domain, project?.domain, user?.domain, assumed_by?.user?.domain].filter((one) => !!one);
      if (known.length > 0 && !known.some((one) => isDomain(account, one)))
        throw wrongAccount(this.settings.origin, account);
      return token;
    };
    return [
      supplied,
      ...scopesOf(this.settings)
        .slice(0, 1)
        .map((scope) => this.rescope(scope)),
    ];
  }

  agency(own: Caller, agency: string, account: string): SignIn {
    const key = looksLikeId(account) ? "id" : "name";
    const identity = { methods: ["assume_role"], assume_role: { [`domain_${key}`]: account, xrole_name: agency } };
    const request = {
      ...TOKENS,
      body: { auth: { identity, scope: { domain: { [key]: account } } } },
      permission: "iam:tokens:assume",
      ifNotFound: "Check agencyName and agencyDomainName.",
    };
    return async (log) =>
      this.issued(
        await own.send({ ...request, log }),
        `domain scope ${quote(account)} through the agency ${quote(agency)}`,
      );
  }

  private user(): object {
    const { userId, userName } = this.settings;
    return userId ? { id: userId } : { name: userName, domain: domainsOf(this.settings).user };
  }

  private guarded(credential: unknown, request: Omit<Request, "log">, scope: string): SignIn {
    const guard = LockoutGuard.for(this.settings.endpoint, credential);
    return async (log) => this.issued(await guard.signIn(this, () => this.transport.send({ ...request, log })), scope);
  }

  private rescope(scope: Scope): SignIn {
    return async (log, previous) => {
      const body = { auth: { identity: { methods: ["token"], token: { id: previous?.value } }, scope } };
      return this.issued(
        await this.transport.send({ ...TOKENS, body, ifRefused: TOKEN_REFUSED, log }),
        describeScope(scope),
      );
    };
  }

  private issued(reply: Reply, scope: string): Token {
    const value = reply.subjectToken;
    if (!value) throw invalidResponse(reply, "has no X-Subject-Token header");
    this.transport.redactor.add(value);
    const facts = parseReply(tokenReply, reply).token ?? {};
    return { value, description: `a token with ${scope}`, facts: () => Promise.resolve(facts) };
  }

  private async inspect(token: string, log: Log): Promise<TokenFacts> {
    const headers = { "x-auth-token": token, "x-subject-token": token };
    try {
      const reply = await this.transport.send({ ...TOKENS, method: "GET", headers, ifRefused: TOKEN_REFUSED, log });
      return parseReply(tokenReply, reply).token ?? {};
    } catch (error) {
      // A token may be allowed to list users and yet not to describe itself.
      if (hasCode(error, "FORBIDDEN", "NOT_FOUND", "METHOD_NOT_ALLOWED")) return {};
      throw error;
    }
  }
}
