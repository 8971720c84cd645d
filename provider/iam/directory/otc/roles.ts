import { z } from "zod";
import { Shared } from "../../shared";
import { hasCode } from "../../errors";
import { indexBy } from "../../index-by";
import type { User } from "../../schema/user";
import type { Grant, Named } from "../access";
import type { Group, Assignment, CustomPolicies, Roles, UserRights } from "../directory";
import { id } from "../../client/fields";
import type { GroupRights } from "../mappings";
import { rowsAt } from "../../client/paging";
import { accountIdOf } from "./account";
import type { Api } from "./api";
import { Catalogue } from "./catalogue";
import { fetchGrants, type Grant as GrantRow } from "./grants";
import type { OtcGroups } from "./groups";
import { makesAdmin } from "./policies";
import { isCovered, type RoleRow, storedRole } from "./stored-policy";

/** The built-in group, which may do everything whatever roles the API shows for it. The owner is always a member. */
const ADMIN_GROUP = "admin";

const projectRow = z.object({ id, name: z.string() });
const PROJECTS = rowsAt("projects", projectRow, (row) => row.id);

/** A group that a grant names and the list lacks `isUnlisted`, and goes by its id. */
type GrantedGroup = Group & { isUnlisted?: boolean };

/** What a user, a group or an agency was granted. */
type Held = Pick<UserRights, "assignments" | "grants">;
export type GrantingGroup = GroupRights & Held;

export class OtcRoles implements Roles {
  private readonly grants = new Shared<GrantRow[]>();
  private readonly catalogue: Catalogue;

  constructor(
    private readonly api: Api,
    private readonly groups: OtcGroups,
  ) {
    this.catalogue = new Catalogue(api);
  }

  async names(): Promise<string[]> {
    return (await this.catalogue.list()).roles.flatMap(({ name, display_name }) =>
      display_name ? [name, display_name] : name,
    );
  }

  async customPolicies(): Promise<CustomPolicies> {
    const { roles, missing } = await this.catalogue.list();
    return { listed: roles.map(storedRole).filter(({ policy }) => policy !== undefined), missing };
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

  private rolesOf(grants: GrantRow[]): Promise<RoleRow[]> {
    return this.catalogue.find(grants.map(({ roleId }) => roleId));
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
