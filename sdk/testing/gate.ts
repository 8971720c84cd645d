import { randomUUID } from "node:crypto";
import { signature } from "../../provider/iam/auth/signer";
import { parseInstant } from "../../provider/iam/time";
import { BAD_PARAMETER, codedFailure, failure } from "./replies";
import type { FakeCredentials, FakeIamOptions, FakeReply, FakeRequest } from "./types";

/** What a token or a signature allows. */
export interface Grant {
  domain: { id: string; name: string };
  projectScoped?: boolean;
  /** The project, as the sign-in named it. */
  project?: Named;
}

type Named = { id?: string; name?: string };
type UserProof = Named & { domain?: Named; password?: string; passcode?: string };
interface Auth {
  identity?: {
    methods?: string[];
    password?: { user?: UserProof };
    totp?: { user?: UserProof };
    token?: { id?: string };
    assume_role?: { domain_name?: string; domain_id?: string; xrole_name?: string };
  };
  id_token?: { id?: string };
  scope?: { domain?: Named; project?: Named };
}

const AUTHORIZATION =
  /^SDK-HMAC-SHA256 (?:Credential=([^/]+)\/([^,]+)|Access=([^,]+)), SignedHeaders=([^,]+), Signature=(\w+)$/;
const UNAUTHENTICATED = failure(401, "The request you have made requires authentication.");
const NOT_AUTHORIZED = "You are not authorized to perform the requested action.";
const names = (given: Named | undefined, actual: Named): boolean =>
  given?.id ? given.id === actual.id : given?.name === actual.name;

/** The fake's sign-in flows, and its check of tokens and signatures. */
export class Gate {
  readonly tokens = new Map<string, Grant>();
  private readonly usedPasscodes = new Set<string>();

  constructor(
    private readonly accepted: FakeCredentials,
    private readonly refusal: () => FakeIamOptions["refusesSignIn"],
  ) {}

  private get home(): Grant {
    return { domain: { id: this.accepted.domainId, name: this.accepted.domainName } };
  }

  /** Answers a request under `/auth`, or returns undefined for any other. */
  answer(request: FakeRequest, url: URL): FakeReply | undefined {
    const auth = (): Auth => (JSON.parse(request.body) as { auth: Auth }).auth;
    const authenticated = (reply: (grant: Grant) => FakeReply): FakeReply => {
      const grant = this.authenticate(request, url);
      return "status" in grant ? grant : reply(grant);
    };
    switch (`${request.method} ${request.path}`) {
      case "POST /v3/auth/tokens":
        return auth().identity?.assume_role
          ? authenticated((grant) => this.assume(auth(), grant))
          : this.signIn(auth());
      case "POST /v3.0/OS-AUTH/id-token/tokens": {
        const isValid =
          request.headers["x-idp-id"] === this.accepted.identityProvider &&
          auth().id_token?.id === this.accepted.idToken;
        if (!isValid) return BAD_PARAMETER;
        return this.refusal() === "unmapped"
          ? codedFailure(403, "IAM.0002", NOT_AUTHORIZED)
          : this.issue(this.home, auth().scope);
      }
      case "GET /v3/auth/tokens":
        return authenticated((grant) => ({ status: 200, body: this.describe(grant) }));
      case "GET /v3/auth/domains":
        return authenticated(({ domain }) => ({ status: 200, body: { domains: [domain], links: {} } }));
    }
    return undefined;
  }

  authenticate(request: FakeRequest, url: URL): Grant | FakeReply {
    if (request.headers.authorization) return this.verifySignature(request, url);
    return this.grantOf(request.headers["x-auth-token"]) ?? UNAUTHENTICATED;
  }

  /** The other account is reached through the agency alone. */
  private isAgency({ id }: Named): boolean {
    return id !== this.accepted.domainId;
  }

  private grantOf(token = ""): Grant | undefined {
    return token === this.accepted.token ? this.home : this.tokens.get(token);
  }

  private signIn({ identity = {}, scope }: Auth): FakeReply {
    if (identity.token) {
      const grant = this.grantOf(identity.token.id);
      return grant ? this.issue(grant, scope) : UNAUTHENTICATED;
    }
    const { userId: id, userName: name, password, passcode } = this.accepted;
    const user = identity.password?.user;
    const isKnown = names(user, { id, name }) && (user?.id !== undefined || names(user?.domain, this.home.domain));
    if (isKnown && this.refusal() === "locked") return failure(401, "The account is locked.");
    if (!isKnown || user?.password !== password) return failure(401, "The username or password is wrong.");
    if (this.refusal() === "consoleOnly") return failure(403, "The user has console access only.");
    if (this.refusal() === "withoutPasscode" && !identity.totp) return UNAUTHENTICATED;
    if (identity.methods?.includes("totp")) {
      const totp = identity.totp?.user;
      if (totp?.id !== id || totp.passcode !== passcode || this.usedPasscodes.has(passcode)) {
        return codedFailure(400, "IAM.1061", "Invalid TOTP passcode.");
      }
      this.usedPasscodes.add(passcode);
    }
    return this.issue(this.home, scope);
  }

  private assume({ identity, scope }: Auth, caller: Grant): FakeReply {
    if (caller.projectScoped || this.isAgency(caller.domain)) return failure(403, NOT_AUTHORIZED);
    const { domain_id: id, domain_name: name, xrole_name: agency } = identity?.assume_role ?? {};
    const domain = { id: this.accepted.agencyDomainId, name: this.accepted.agencyDomainName };
    const exists = agency === this.accepted.agencyName && names({ id, name }, domain);
    return exists ? this.issue({ domain }, scope) : codedFailure(404, "IAM.0004", "Could not find the agency.");
  }

  private issue({ domain }: Grant, scope: Auth["scope"]): FakeReply {
    if (scope && !scope.project && !names(scope.domain, domain)) return UNAUTHENTICATED;
    const grant = { domain, projectScoped: scope?.project !== undefined, project: scope?.project };
    const token = `fake-token-${randomUUID()}`;
    this.tokens.set(token, grant);
    return { status: 201, headers: { "x-subject-token": token }, body: this.describe(grant) };
  }

  private describe({ domain: { id, name }, project }: Grant): object {
    const domain = { id, name, xdomain_id: /\d+$/.exec(name)?.[0] };
    const user = { id: this.accepted.userId, name: this.accepted.userName, domain };
    const expiry = new Date(Date.now() + 86_400_000).toISOString();
    const agency = this.isAgency(domain) && { assumed_by: { user: { ...user, ...this.home } } };
    return {
      token: { expires_at: expiry, user, ...agency, ...(project ? { project: { ...project, domain } } : { domain }) },
    };
  }

  private verifySignature({ method, path, headers, body }: FakeRequest, url: URL): Grant | FakeReply {
    const refuse = (why: string): FakeReply =>
      codedFailure(401, "APIGW.0301", `Incorrect IAM authentication information: ${why}`);
    const [, scopedKey, scope, plainKey, signedNames = "", given] =
      AUTHORIZATION.exec(headers.authorization ?? "") ?? [];
    const { accessKey, temporaryAccessKey, secretKey, securityToken, domainId } = this.accepted;
    const key = scopedKey ?? plainKey;
    if (key !== accessKey && key !== temporaryAccessKey) return refuse("ak not exist");
    if (key === temporaryAccessKey && headers["x-security-token"] !== securityToken) {
      return codedFailure(400, "IAM.1108", "The security token has expired.");
    }
    const signedAt = parseInstant((headers["x-sdk-date"] ?? "").replace(/^(....)(..)(..T..)(..)/, "$1-$2-$3:$4:"));
    if (!(Math.abs(Date.now() - signedAt) <= 15 * 60_000)) return refuse("signature expired");
    const signed = Object.fromEntries(signedNames.split(";").map((name) => [name, headers[name] ?? ""]));
    if (signature({ method, url, headers: signed, body }, secretKey, scope) !== given)
      return refuse("verify aksk signature fail");
    if (path !== "/v3/auth/domains" && !headers["x-domain-id"]) return failure(403, NOT_AUTHORIZED);
    return path === "/v3/auth/domains" || headers["x-domain-id"] === domainId ? this.home : refuse("wrong X-Domain-Id");
  }
}
