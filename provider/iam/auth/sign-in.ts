import type { Log } from "../context";
import { hasCode } from "../errors";
import { invalidResponse, parseReply, type Reply, type Request } from "../http/request";
import type { Transport } from "../http/transport";
import type { Settings } from "../settings";
import { looksLikeId } from "../settings/source";
import { quote } from "../text";
import type { Caller } from "./caller";
import { Shared } from "../shared";
import { KeyCaller } from "./key-caller";
import { KeyOrPassword } from "./key-or-password";
import { LockoutGuard } from "./lockout-guard";
import { type TokenFacts, tokenReply } from "./replies";
import { describeScope, domainsOf, isDomain, mixUpHint, type Scope, scopesOf } from "./scope";
import { accountOf, narrownessOf, otherScopeFor } from "./supplied-token";
import { type Flow, type SignIn, type Token, TOKEN_REFUSED, TokenCaller, type Trial } from "./token-caller";

const TOKENS = { method: "POST", path: "/v3/auth/tokens", query: { nocatalog: "true" }, isSignIn: true } as const;
const PASSCODE_ADVICE =
  " A passcode works once, and Pulumi signs in anew for each preview and update: get a token with it " +
  "(`openstack token issue`) and set OS_TOKEN, or use an access key.";

const askedFor = (scope: Scope | undefined): string => `It asked for ${describeScope(scope)}.`;

/** Builds the caller that the settings describe. Nothing is sent until it is used. `trial` decides between two scopes. */
export function createCaller(settings: Settings, transport: Transport, trial: Trial): Caller {
  const flows = new Flows(settings, transport);
  const { method, agencyName, agencyDomainName } = settings;
  const own = (purpose: Trial): Caller => {
    if (method !== "accessKey") return new TokenCaller(transport, flows[method](), purpose);
    const key = new KeyCaller(settings, transport);
    if (!settings.password) return key;
    return new KeyOrPassword(key, new TokenCaller(transport, flows.password(), purpose), purpose);
  };
  return agencyName && agencyDomainName
    ? new TokenCaller(transport, flows.agency(own, agencyName, agencyDomainName))
    : own(trial);
}

/** The requests that yield a token, by method. */
class Flows {
  private readonly inspected = new Shared<Token>();

  constructor(
    private readonly settings: Settings,
    private readonly transport: Transport,
  ) {}

  password(): Flow {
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
      refusalHint: [askedFor(scope), mixUpHint(this.settings)].filter(Boolean).join(" "),
      ifForbidden: "Check that the user has programmatic access, and may sign in to the scope.",
      ifRefused:
        "Check the user, its domain and the password, and that the user has a role in the scope " +
        `(Keystone's admin needs projectName or systemScope).${passcode ? PASSCODE_ADVICE : " A user with MFA also needs passcode."}`,
    });
    const under = (scope: Scope | undefined): SignIn => this.guarded(identity, request(scope), describeScope(scope));
    const [first, second] = scopesOf(this.settings);
    // The password has just been accepted, so a refusal of the second scope is not held against it. A renewal's is.
    let hasWorked = false;
    const underSecond: SignIn = async (log) => {
      if (hasWorked) return under(second)(log);
      const token = this.issued(await this.transport.send({ ...request(second), log }), describeScope(second));
      hasWorked = true;
      return token;
    };
    return {
      signIn: under(first),
      otherScope: (token) => second && (passcode ? this.rescope(token, second) : underSecond),
    };
  }

  applicationCredential(): Flow {
    const {
      applicationCredentialId: id,
      applicationCredentialName: name,
      applicationCredentialSecret: secret,
    } = this.settings;
    const credential = id ? { id, secret } : { name, secret, user: this.user() };
    const identity = { methods: ["application_credential"], application_credential: credential };
    const { partlyMetAuthType: authType } = this.settings;
    const advice = authType
      ? {
          refusalHint: `${authType} is not supported, so the application credential was sent alone.`,
          ifRefused:
            "If its user must give several factors, get a token with them (`openstack token issue`) and set OS_TOKEN.",
        }
      : { ifRefused: "Check the application credential and its secret, and that it has not expired." };
    const request = { ...TOKENS, body: { auth: { identity } }, ...advice };
    return { signIn: this.guarded(identity, request, "its application credential's project scope") };
  }

  oidc(): Flow {
    const { identityProvider = "", idToken } = this.settings;
    const scope = { domain: domainsOf(this.settings).account! };
    const request = {
      method: "POST",
      path: "/v3.0/OS-AUTH/id-token/tokens",
      isSignIn: true,
      headers: { "x-idp-id": identityProvider },
      body: { auth: { id_token: { id: idToken }, scope } },
      refusalCode: "IAM.0007",
      ifRefused:
        "Check identityProvider, and that the ID token has the provider's issuer and audience and has not expired. " +
        "IAM keeps a copy of the issuer's signing keys, so paste them again if the issuer has changed them.",
      ifForbidden:
        "Check the provider's mapping: one of its rules must match the ID token's claims and give a user name.",
    } as const;
    return { signIn: this.guarded([identityProvider, idToken], request, describeScope(scope)) };
  }

  token(): Flow {
    const { trustId } = this.settings;
    if (trustId) {
      const signIn: SignIn = async (log) => {
        const token = await this.supplied(log);
        if (token.facts?.["OS-TRUST:trust"]?.id === trustId) return token;
        return this.rescope(token, { "OS-TRUST:trust": { id: trustId } })(log);
      };
      return { signIn };
    }
    const signIn: SignIn = async (log) => {
      const token = await this.supplied(log);
      accountOf(token.facts ?? {}, this.settings);
      const warning = narrownessOf(token.facts ?? {}, this.settings);
      if (warning) log.warn(warning);
      return token;
    };
    const otherScope = (token: Token): SignIn | undefined => {
      const scope = otherScopeFor(token.facts ?? {}, this.settings);
      return scope && this.rescope(token, scope);
    };
    return { signIn, otherScope };
  }

  agency(callerFor: (trial: Trial) => Caller, agency: string, account: string): Flow {
    const key = looksLikeId(account) ? "id" : "name";
    const target = key === "id" ? { id: account } : { name: account };
    const identity = { methods: ["assume_role"], assume_role: { [`domain_${key}`]: account, xrole_name: agency } };
    const request = {
      ...TOKENS,
      body: { auth: { identity, scope: { domain: target } } },
      permission: "iam:tokens:assume",
      ifForbidden:
        "Assuming an agency needs the Agent Operator permission (or a policy that allows iam:tokens:assume), and an agency that trusts this account.",
      ifNotFound: "Check agencyName and agencyDomainName.",
    };
    const own = callerFor(request);
    const scope = `domain scope ${quote(account)} through the agency ${quote(agency)}`;
    const signIn: SignIn = async (log) => {
      // `openstack token issue` under an agency's settings yields the agency's token, which cannot assume it again.
      const token = this.settings.method === "token" ? await this.supplied(log) : undefined;
      const { assumed_by, domain } = token?.facts ?? {};
      if (token && assumed_by && domain && isDomain(target, domain)) return token;
      return this.issued(await own.send({ ...request, log }), scope);
    };
    return { signIn };
  }

  private supplied(log: Log): Promise<Token> {
    const { endpoint, token: value = "" } = this.settings;
    const guard = LockoutGuard.for(endpoint, value);
    return this.inspected.get(async () => {
      const facts = await guard.use(this, () => this.inspect(value, log));
      return { value, guard, facts, description: "the supplied token, with the scope that it was issued for" };
    });
  }

  private user(): object {
    const { userId, userName } = this.settings;
    return userId ? { id: userId } : { name: userName, domain: domainsOf(this.settings).user };
  }

  private guarded(credential: unknown, request: Omit<Request, "log">, scope: string): SignIn {
    const guard = LockoutGuard.for(this.settings.endpoint, credential);
    return async (log) => this.issued(await guard.signIn(this, () => this.transport.send({ ...request, log })), scope);
  }

  private rescope(previous: Token, scope: Scope): SignIn {
    return async (log) => {
      const body = { auth: { identity: { methods: ["token"], token: { id: previous.value } }, scope } };
      const ifRefused = "Check that the token's user has a role in the scope, and that the token has not expired.";
      const reply = await this.transport.send({ ...TOKENS, body, refusalHint: askedFor(scope), ifRefused, log });
      return this.issued(reply, describeScope(scope));
    };
  }

  private issued(reply: Reply, scope: string): Token {
    const value = reply.subjectToken;
    if (!value) throw invalidResponse(reply, "has no X-Subject-Token header");
    this.transport.redactor.add(value);
    const facts = parseReply(tokenReply, reply).token ?? {};
    return { value, description: `a token with ${scope}`, facts };
  }

  private async inspect(token: string, log: Log): Promise<TokenFacts | null> {
    const headers = { "x-auth-token": token, "x-subject-token": token };
    try {
      const reply = await this.transport.send({ ...TOKENS, method: "GET", headers, ifRefused: TOKEN_REFUSED, log });
      return parseReply(tokenReply, reply).token ?? {};
    } catch (error) {
      // A token may be allowed to list users and yet not to describe itself.
      if (hasCode(error, "FORBIDDEN", "NOT_FOUND", "METHOD_NOT_ALLOWED", "BAD_REQUEST")) return null;
      throw error;
    }
  }
}
