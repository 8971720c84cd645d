import { z } from "zod";
import { Shared } from "../../shared";
import { hasCode } from "../../errors";
import { encode, parseReply } from "../../http/request";
import { indexBy } from "../../index-by";
import type { User } from "../../schema/user";
import type { Grant, Named, StoredRole } from "../access";
import type { Group, Assignment, Roles, UserRights } from "../directory";
import { mapConcurrently } from "../../client/concurrency";
import { id, optionalText } from "../../client/fields";
import type { GroupRights } from "../mappings";
import { byNumber, byNumberIfFull } from "../../client/page-ways";
import { type Rows, rowsAt } from "../../client/paging";
import { accountIdOf } from "./account";
import { type Api, resource, unlessGone } from "./api";
import { fetchGrants, type Grant as GrantRow } from "./grants";
import type { OtcGroups } from "./groups";
import { makesAdmin } from "./policies";
import type { RoleRow } from "./stored-policy";

// A plain list of users does not load it.
const storedPolicy = (): typeof import("./stored-policy") => require("./stored-policy");

/** The built-in group, which may do everything whatever roles the API shows for it. The owner is always a member. */
const ADMIN_GROUP = "admin";

export const SYSTEM_ROLES_LIST = resource("/v3/roles", "iam:roles:listRoles");
export const CUSTOM_POLICIES_LIST = resource("/v3.0/OS-ROLE/roles", "iam:roles:listRoles");

const roleRow = z.object({
  id,
  name: z.string(),
  display_name: optionalText,
  domain_id: optionalText,
  policy: z.unknown().optional(),
});
export const ROLES = rowsAt("roles", roleRow, (row) => row.id);
// An empty page may have only its total.
const customReply = z.object({ roles: z.array(roleRow).nullish() });
const CUSTOM_POLICIES: Rows<RoleRow> = { ...ROLES, rowsOf: (reply) => parseReply(customReply, reply).roles ?? [] };
const projectRow = z.object({ id, name: z.string() });
const PROJECTS = rowsAt("projects", projectRow, (row) => row.id);

/** A group that a grant names and the list lacks `isUnlisted`, and goes by its id. */
type GrantedGroup = Group & { isUnlisted?: boolean };

/** What a user, a group or an agency was granted. */
type Held = Pick<UserRights, "assignments" | "grants">;
export type GrantingGroup = GroupRights & Held;

export class OtcRoles implements Roles {
  private readonly grants = new Shared<GrantRow[]>();
  private readonly catalogue = new Shared<RoleRow[]>();
  private readonly unlistedRoles = new Map<string, RoleRow>();

  constructor(
    private readonly api: Api,
    private readonly groups: OtcGroups,
  ) {}

  async names(): Promise<string[]> {
    return (await this.listRoles()).flatMap(({ name, display_name }) => (display_name ? [name, display_name] : name));
  }

  async customPolicies(): Promise<StoredRole[]> {
    return (await this.listRoles()).map(storedPolicy().storedRole).filter(({ policy }) => policy !== undefined);
  }

  async rightsOf(users: User[]): Promise<UserRights[]> {
    const grants = (await this.listGrants(users[0]?.domainId)).filter(({ userId, groupId }) => userId ?? groupId);
    const toUser = indexBy(grants, ({ userId }) => userId);
    const toGroup = indexBy(grants, ({ groupId }) => groupId);
    const [resolve, groupsOf] = await Promise.all([
      this.resolverFor(grants),
      this.groupsWithRights([...toGroup.keys()]).then((groups) => this.groups.among(users, groups)),
    ]);
    const byGroup = new Map<string, Held>();
    const heldBy = (group: Group): Held =>
      byGroup.get(group.id) ?? byGroup.set(group.id, resolve(toGroup.get(group.id), group)).get(group.id)!;
    return users.map(({ id }) => {
      const groups = groupsOf.get(id) ?? [];
      const held = [resolve(toUser.get(id)), ...groups.map(heldBy)];
      return {
        assignments: held.flatMap(({ assignments }) => assignments),
        grants: held.flatMap(({ grants }) => grants),
        adminGroup: groups.find(({ name }) => name === ADMIN_GROUP)?.name,
      };
    });
  }

  /** By the agency's id. The calls for one agency would miss its grants on enterprise projects. */
  async ofAgencies(): Promise<Map<string, Held>> {
    const grants = (await this.listGrants()).filter(({ agencyId }) => agencyId);
    const resolve = await this.resolverFor(grants);
    return new Map([...indexBy(grants, ({ agencyId }) => agencyId)].map(([id, own]) => [id, resolve(own)]));
  }

  /** Every group that gives its members anything. */
  async ofGroups(): Promise<GrantingGroup[]> {
    const grants = (await this.listGrants()).filter(({ groupId }) => groupId);
    const toGroup = indexBy(grants, ({ groupId }) => groupId);
    const [resolve, groups] = await Promise.all([this.resolverFor(grants), this.groupsWithRights([...toGroup.keys()])]);
    // Every account has the built-in group, whether or not it is listed.
    if (groups.every(({ name }) => name !== ADMIN_GROUP)) groups.push({ id: ADMIN_GROUP, name: ADMIN_GROUP });
    return groups.map((group) => ({
      id: group.id,
      name: group.isUnlisted ? undefined : group.name,
      ...resolve(toGroup.get(group.id), group),
      isAdminGroup: group.name === ADMIN_GROUP,
    }));
  }

  /** The document of each role that a user or a group holds, by the role's id. */
  async documents(): Promise<Map<string, unknown>> {
    const roles = await this.rolesOf((await this.listGrants()).filter(({ agencyId }) => !agencyId));
    return new Map(roles.map(({ id, policy }) => [id, policy]));
  }

  private listGrants(likelyAccountId?: string): Promise<GrantRow[]> {
    return this.grants.get(async () => fetchGrants(this.api, await accountIdOf(this.api, likelyAccountId)));
  }

  /** Reads what it takes to make sense of any of these grants, which hold only ids. */
  private async resolverFor(all: GrantRow[]): Promise<(rows: GrantRow[] | undefined, holder?: Named) => Held> {
    const [granted, projects] = await Promise.all([this.rolesOf(all), this.projectNamesOf(all)]);
    const { storedRole, isCovered } = storedPolicy();
    const roles = new Map(
      granted.map((row) => {
        const role = storedRole(row);
        return [row.id, { role, makesAdmin: makesAdmin(row), isCovered: isCovered(row, role) }];
      }),
    );
    return (rows = [], holder) => {
      const group = holder && { id: holder.id, name: holder.name };
      // The cloud itself gives its built-in group more roles, as for each new project. Only the membership counts.
      const isAdminGroup = group?.name === ADMIN_GROUP;
      const grants: Grant[] = isAdminGroup ? [{ scope: "domain", group, isCovered: true }] : [];
      const assignments: Assignment[] = [];
      for (const { roleId, scope, targetId: id } of rows) {
        const { role, makesAdmin, isCovered } = roles.get(roleId)!;
        const target = id === undefined ? undefined : { id, name: scope === "project" ? projects.get(id)! : id };
        grants.push({ role, scope, target, group, isCovered: isCovered && !isAdminGroup });
        const { name, displayName } = role;
        assignments.push({
          role: { name, displayName, scope, scopeName: target?.name, group: group?.name },
          makesAdmin,
        });
      }
      return { assignments, grants };
    };
  }

  private async groupsWithRights(granted: string[]): Promise<GrantedGroup[]> {
    const listed = await this.groups.list();
    const byId = new Map(listed.map((group) => [group.id, group]));
    const admin = listed.filter(({ id, name }) => name === ADMIN_GROUP && !granted.includes(id));
    return [...granted.map((id) => byId.get(id) ?? { id, name: id, isUnlisted: true }), ...admin];
  }

  private listRoles(): Promise<RoleRow[]> {
    return this.catalogue.get(async () => {
      const lists = Promise.all([
        this.api.list(SYSTEM_ROLES_LIST, ROLES, byNumberIfFull(300)),
        this.api.list(CUSTOM_POLICIES_LIST, CUSTOM_POLICIES, byNumber(300, "total_number")),
      ]);
      const [system, custom] = (await unlessGone("the roles and policies (roles)", lists))!;
      return [...system, ...custom.map((row) => ({ ...row, isListedAsCustom: true }))];
    });
  }

  /** The list of system roles may be cut with no way to the rest, so one that it lacks is asked for by id. */
  private async rolesOf(grants: GrantRow[]): Promise<RoleRow[]> {
    if (grants.length === 0) return [];
    const listed = new Map((await this.listRoles()).map((role) => [role.id, role]));
    return mapConcurrently(
      [...new Set(grants.map(({ roleId }) => roleId))],
      async (id) => listed.get(id) ?? this.unlistedRoles.get(id) ?? this.fetchRole(id),
    );
  }

  private async fetchRole(id: string): Promise<RoleRow> {
    const reply = this.api.get(resource(`/v3/roles/${encode(id)}`, "iam:roles:getRole"), z.object({ role: roleRow }));
    const role = { ...(await unlessGone("a role that a grant names (roles)", reply))!.role, id };
    this.unlistedRoles.set(id, role);
    return role;
  }

  /** A project whose name cannot be had goes by its id. */
  private async projectNamesOf(grants: GrantRow[]): Promise<Map<string, string>> {
    const ids = grants.flatMap(({ scope, targetId }) => (scope === "project" ? targetId! : []));
    if (ids.length === 0) return new Map();
    const projects = await this.api.list({ path: "/v3/projects" }, PROJECTS).catch((error: unknown) => {
      if (hasCode(error, "FORBIDDEN")) return [];
      throw error;
    });
    return new Map([...ids.map((id) => [id, id] as const), ...projects.map(({ id, name }) => [id, name] as const)]);
  }
}
