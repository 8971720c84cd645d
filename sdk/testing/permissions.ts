// The fake's roles, policies, grants and projects.
import { agencyIdOf } from "./delegations";
import { hashOf, idOf } from "./ids";
import { BAD_PARAMETER, NOT_FOUND, ok } from "./replies";
import type { FakeAgency, FakeReply, FakeRole, FakeUser } from "./types";

interface RoleRow {
  id: string;
  name: string;
  display_name: string;
  policy: object;
}

function systemRole(name: string, display_name: string, allowed: string[], denied: string[] = []): RoleRow {
  const Statement = [
    { Effect: "Allow", Action: allowed },
    ...denied.map((action) => ({ Effect: "Deny", Action: [action] })),
  ];
  return { id: hashOf(name), name, display_name, policy: { Version: "1.0", Statement } };
}

const SYSTEM_ROLES = [
  systemRole("secu_admin", "Security Administrator", ["identity:*"]),
  systemRole("te_admin", "Tenant Administrator", ["*"], ["identity:*"]),
  systemRole("te_agency", "Agent Operator", ["identity:assume role"]),
  systemRole("readonly", "Tenant Guest", ["::Get", "::List"], ["identity:*"]),
];

const scopeOf = ({ scope, scopeName }: FakeRole): NonNullable<FakeRole["scope"]> =>
  scope ?? (scopeName ? "project" : "domain");

interface Holders {
  users: FakeUser[];
  groups: string[];
  groupRoles: Record<string, FakeRole[]>;
  agencies: FakeAgency[];
}

/** One account's permissions as one request sees them. */
export class Permissions {
  private readonly grants: { holder: object; role: FakeRole }[];

  constructor(
    private readonly domainId: string,
    { users, groups, groupRoles, agencies }: Holders,
    private readonly query: Record<string, string>,
  ) {
    this.grants = [
      ...users.flatMap((user) => (user.roles ?? []).map((role) => ({ holder: { user: { id: idOf(user) } }, role }))),
      ...Object.entries(groupRoles)
        .filter(([name]) => groups.includes(name))
        .flatMap(([name, roles]) => roles.map((role) => ({ holder: { group: { id: hashOf(name) } }, role }))),
      ...agencies.flatMap((agency) =>
        (agency.roles ?? []).map((role) => ({ holder: { agency: { id: agencyIdOf(agency) } }, role })),
      ),
    ];
  }

  listGrants(): FakeReply {
    const { domain_id, scope, is_inherited = "false" } = this.query;
    if (domain_id !== this.domainId) return BAD_PARAMETER;
    const rows = this.grants
      .map(({ holder, role }) => ({
        ...holder,
        role: { id: hashOf(role.name) },
        scope: this.wireScope(role),
        is_inherited: scopeOf(role) === "allProjects",
      }))
      .filter(
        (row) => !scope || (scope in row.scope && (scope !== "domain" || String(row.is_inherited) === is_inherited)),
      );
    // Granting something twice is granting it once.
    const distinct = [...new Map(rows.map((row) => [JSON.stringify(row), row])).values()];
    return this.page("role_assignments", "total_num", distinct, 50);
  }

  listSystemRoles(): FakeReply {
    return ok({ roles: SYSTEM_ROLES, total_number: SYSTEM_ROLES.length });
  }

  listCustomPolicies(total?: number): FakeReply {
    return this.page("roles", "total_number", this.customPolicies(), 300, total);
  }

  showRole(id: string): FakeReply {
    const role = [...SYSTEM_ROLES, ...this.customPolicies()].find((one) => one.id === id);
    return role ? ok({ role }) : NOT_FOUND;
  }

  listProjects(): FakeReply {
    const names = this.grants.flatMap(({ role }) => (scopeOf(role) === "project" ? (role.scopeName ?? "") : []));
    return ok({ projects: [...new Set(names)].map((name) => ({ id: hashOf(name), name })) });
  }

  private wireScope(role: FakeRole): object {
    const { scopeName = "" } = role;
    if (scopeOf(role) === "project") return { project: { id: hashOf(scopeName) } };
    return scopeOf(role) === "enterpriseProject"
      ? { enterprise_project: { id: scopeName } }
      : { domain: { id: this.domainId } };
  }

  private customPolicies(): RoleRow[] {
    const policies = new Map<string, object[]>();
    for (const { name, actions, statements } of this.grants.map(({ role }) => role)) {
      if (statements || actions || !policies.has(name))
        policies.set(name, statements ?? [{ Effect: "Allow", Action: actions ?? [] }]);
    }
    for (const { name } of SYSTEM_ROLES) policies.delete(name);
    return [...policies].map(([display_name, Statement]) => ({
      id: hashOf(display_name),
      name: `custom_${this.domainId}_${parseInt(hashOf(display_name).slice(0, 6), 16)}`,
      display_name,
      policy: { Version: "1.1", Statement },
    }));
  }

  private page(key: string, totalKey: string, rows: object[], maxSize: number, total = rows.length): FakeReply {
    const [page, size] = [Number(this.query.page ?? 1), Number(this.query.per_page ?? maxSize)];
    if (!(page >= 1 && size >= 1 && size <= maxSize)) return BAD_PARAMETER;
    return ok({ [key]: rows.slice((page - 1) * size, page * size), [totalKey]: total });
  }
}
