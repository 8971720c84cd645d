// The fake's read calls. They share no filter or paging code with the client that they are used to test.
import { Federation, listAgencies } from "./delegations";
import { groupsOf, hashOf, idOf } from "./ids";
import { Permissions } from "./permissions";
import { showPolicy } from "./policy";
import { BAD_PARAMETER, codedFailure, failure, NOT_FOUND, ok, wireTime } from "./replies";
import type { FakeIam, FakeReply, FakeRequest, FakeUser } from "./types";

const EXPIRY_FILTER = /^(lt|lte|gt|gte|eq|neq):(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ)$/;
const DETAILED_STRENGTHS: Record<string, string> = { low: "Low", mid: "Middle", high: "Strong" };

function expiryMatches(user: FakeUser, operator: string, bound: number): boolean {
  const text = wireTime(user.passwordExpiresAt);
  if (!text) return false;
  const expiry = Date.parse(/(Z|[+-]\d\d:\d\d)$/.test(text) || !text.includes(":") ? text : `${text}Z`);
  // An expiry that cannot be read is passed on, for the client to refuse.
  const accepted = expiry < bound ? ["lt", "lte", "neq"] : expiry > bound ? ["gt", "gte", "neq"] : ["eq", "lte", "gte"];
  return Number.isNaN(expiry) || accepted.includes(operator);
}

/** One account as one request sees it. */
export class Directory {
  private readonly users: FakeUser[];

  constructor(
    private readonly fake: FakeIam,
    private readonly domainId: string,
    private readonly request: FakeRequest,
    private readonly startedAt: Date,
  ) {
    const { domainId: home, agencyDomainId } = fake.credentials;
    this.users = fake.users.filter((user) => (user.domainId === agencyDomainId ? agencyDomainId : home) === domainId);
  }

  answer(): FakeReply {
    const { fake, domainId, users } = this;
    const { query } = this.request;
    // The account that is reached through the agency has users and nothing else.
    const { agencies = [], identityProviders = [] } = domainId === fake.credentials.domainId ? fake : {};
    const federation = new Federation(identityProviders);
    const permissions = (): Permissions =>
      new Permissions(
        domainId,
        { users, groups: this.groupNames(), groupRoles: fake.groupRoles ?? {}, agencies },
        query,
      );
    const counted: Record<string, unknown[]> = { user: users, agency: agencies, idp: identityProviders };
    const routes: [RegExp, (id: string) => FakeReply][] = [
      [/^\/v3\/users$/, () => this.listUsers(this.users)],
      [/^\/v3\/users\/([^/]+)\/groups$/, (id) => this.withUser(id, (user) => this.listGroups(groupsOf(user)))],
      [/^\/v3\/groups$/, () => this.listGroups(this.groupNames())],
      [/^\/v3\/groups\/([^/]+)\/users$/, (id) => this.listMembers(id)],
      [/^\/v3\.0\/OS-MFA\/virtual-mfa-devices$/, () => this.listDevices()],
      [/^\/v3\.0\/OS-USER\/login-protects$/, () => this.listProtections()],
      [/^\/v3\.0\/OS-USER\/users\/([^/]+)$/, (id) => this.withUser(id, (user) => this.showDetails(user))],
      [
        /^\/v3\.0\/OS-CREDENTIAL\/credentials$/,
        () => this.withUser(this.request.query.user_id, (user) => this.listKeys(user)),
      ],
      [/^\/v3\.0\/OS-CREDENTIAL\/credentials\/([^/]+)$/, (id) => this.showKey(id)],
      [/^\/v3\.0\/OS-PERMISSION\/role-assignments$/, () => permissions().listGrants()],
      [/^\/v3\/roles$/, () => permissions().listSystemRoles()],
      [/^\/v3\/roles\/([^/]+)$/, (id) => permissions().showRole(id)],
      [/^\/v3\.0\/OS-ROLE\/roles$/, () => permissions().listCustomPolicies(fake.customPolicyTotal)],
      [/^\/v3\/projects$/, () => permissions().listProjects()],
      [/^\/v3\.0\/OS-AGENCY\/agencies$/, () => listAgencies(agencies, { ...fake.credentials, domainId }, query)],
      [/^\/v3\/OS-FEDERATION\/identity_providers$/, () => federation.listProviders()],
      [/^\/v3\/OS-FEDERATION\/identity_providers\/([^/]+)\/protocols$/, (id) => federation.listProtocols(id)],
      [/^\/v3\/OS-FEDERATION\/mappings$/, () => federation.listMappings()],
      [
        /^\/v3\.0\/OS-FEDERATION\/identity-providers\/([^/]+)\/openid-connect-config$/,
        (id) => federation.showOidcConfig(id),
      ],
      [
        /^\/v3-ext\/OS-FEDERATION\/identity_providers\/([^/]+)\/protocols\/saml\/metadata$/,
        (id) => federation.showSamlMetadata(id),
      ],
      [/^\/v3\.0\/OS-SECURITYPOLICY\/domains\/[^/]+\/(\w+)-policy$/, (name) => showPolicy(name, fake)],
      [
        /^\/v3\.0\/OS-QUOTA\/domains\/[^/]+$/,
        () => ok({ quotas: { resources: [{ type: query.type, used: counted[query.type ?? ""]?.length ?? 0 }] } }),
      ],
    ];
    for (const [pattern, answer] of routes) {
      const match = pattern.exec(this.request.path);
      if (match)
        return this.request.method === "GET"
          ? answer(decodeURIComponent(match[1] ?? ""))
          : failure(405, "Method not allowed.");
    }
    return codedFailure(404, "APIGW.0101", "The API does not exist or has not been published.");
  }

  private withUser(id: string | undefined, answer: (user: FakeUser) => FakeReply): FakeReply {
    const user = this.users.find((candidate) => idOf(candidate) === id);
    return user ? answer(user) : NOT_FOUND;
  }

  private page(key: string, rows: { id: string }[], exists: (id: string) => boolean): FakeReply {
    const { pageSize, authUrl } = this.fake;
    const { marker } = this.request.query;
    const links = { self: authUrl.replace(/\/v3$/, this.request.path), previous: null, next: null };
    if (pageSize === undefined) return ok({ [key]: rows, links });
    if (marker !== undefined && !exists(marker)) return failure(404, `Marker ${marker} could not be found.`);
    const following = rows.filter(({ id }) => id > (marker ?? "")).sort((a, b) => (a.id < b.id ? -1 : 1));
    return ok({ [key]: following.slice(0, pageSize), links });
  }

  private listUsers(candidates: FakeUser[]): FakeReply {
    const { name, domain_id: domainId, password_expires_at: expiryFilter } = this.request.query;
    const enabled = this.request.query.enabled ?? (this.fake.hidesDisabledUsers ? "true" : undefined);
    const [, operator, bound = ""] = EXPIRY_FILTER.exec(expiryFilter ?? "") ?? [];
    if ((expiryFilter !== undefined && !operator) || !/^(true|false)$/.test(enabled ?? "true")) {
      return BAD_PARAMETER;
    }
    const rows = candidates
      .filter((user) => !operator || expiryMatches(user, operator, Date.parse(bound)))
      .map((user) => this.toRow(user))
      .filter((row) => row.name === (name ?? row.name) && row.domain_id === (domainId ?? row.domain_id))
      .filter((row) => enabled === undefined || String(row.enabled) === enabled);
    return this.page("users", rows, (id) => this.users.some((user) => idOf(user) === id));
  }

  private toRow(user: FakeUser): { id: string; [field: string]: unknown } {
    const id = idOf(user);
    return {
      id,
      name: user.name,
      domain_id: user.domainId ?? this.domainId,
      enabled: user.enabled ?? true,
      description: user.description ?? "",
      email: this.fake.hidesEmail ? undefined : user.email,
      password_expires_at: wireTime(user.passwordExpiresAt),
      pwd_status: user.passwordChangeRequired,
      pwd_strength: user.passwordStrength,
      default_project_id: user.defaultProjectId,
      last_project_id: user.lastProjectId,
      links: { self: `${this.fake.authUrl}/users/${id}` },
    };
  }

  private groupNames(): string[] {
    return [...new Set([...(this.fake.groups ?? []), ...this.users.flatMap((user) => groupsOf(user))])];
  }

  private listGroups(names: string[]): FakeReply {
    const rows = names
      .filter((name) => name === (this.request.query.name ?? name))
      .map((name) => ({ id: hashOf(name), name, domain_id: this.domainId }));
    return this.page("groups", rows, (id) => this.groupNames().some((name) => hashOf(name) === id));
  }

  private listMembers(groupId: string): FakeReply {
    const name = this.groupNames().find((candidate) => hashOf(candidate) === groupId);
    return name === undefined ? NOT_FOUND : this.listUsers(this.users.filter((user) => groupsOf(user).includes(name)));
  }

  private listDevices(): FakeReply {
    const owners = this.users.filter((user) => user.mfaDevice);
    return ok({ virtual_mfa_devices: owners.map((user) => ({ user_id: idOf(user), serial_number: user.mfaDevice })) });
  }

  private listProtections(): FakeReply {
    const rows = this.users
      .filter((user) => user.loginProtection !== undefined)
      .map((user) => ({
        user_id: idOf(user),
        enabled: !!user.loginProtection,
        verification_method: user.loginProtection ?? "none",
      }));
    return ok({ login_protects: rows });
  }

  private showDetails(user: FakeUser): FakeReply {
    const spaced = (time: FakeUser["lastLoginAt"]): string | null =>
      wireTime(time)?.replace(/T(.{8})\.\d+$/, " $1.0") ?? null;
    return ok({
      user: {
        id: idOf(user),
        name: user.name,
        email: user.email,
        pwd_strength: DETAILED_STRENGTHS[user.passwordStrength ?? ""] ?? "None",
        create_time: spaced(user.createdAt ?? this.startedAt),
        last_login_time: spaced(user.lastLoginAt),
        access_mode: user.accessMode ?? "default",
        last_pwd_auth_time: spaced(user.lastLoginAt),
        xuser_id: user.externalId ?? "",
        xuser_type: user.externalId ? "TenantIdp" : "",
        is_domain_owner: user.isAccountOwner ?? false,
      },
    });
  }

  private listKeys(user: FakeUser): FakeReply {
    const rows = (user.accessKeys ?? []).map((key) => ({
      access: key.id,
      user_id: idOf(user),
      status: key.active === false ? "inactive" : "active",
      create_time: wireTime(key.createdAt),
    }));
    return ok({ credentials: rows });
  }

  private showKey(id: string): FakeReply {
    const key = this.users.flatMap((user) => user.accessKeys ?? []).find((candidate) => candidate.id === id);
    if (!key) return NOT_FOUND;
    return ok({
      credential: {
        access: id,
        create_time: wireTime(key.createdAt),
        last_use_time: wireTime(key.lastUsedAt ?? key.createdAt),
      },
    });
  }
}
