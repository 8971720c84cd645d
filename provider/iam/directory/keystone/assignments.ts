// What a grant puts into tokens: its role and those implied, at each scope that it reaches.
import { z } from "zod";
import type { Resource } from "../../client";
import { mapConcurrently } from "../../client/concurrency";
import { id, optionalText } from "../../client/fields";
import { rowsAt } from "../../client/paging";
import { encode } from "../../http/request";
import { indexBy } from "../../index-by";
import type { Role } from "../../schema/user";
import { quote } from "../../text";
import type { Assignment } from "../directory";
import { type Api, isRefusal, type Refusal, resource } from "./api";
import type { Grant } from "./grants";

export type NamedRole = Grant["role"];
export type Target = Pick<Role, "scope" | "scopeName">;

const named = z.object({ id, name: z.string() });
const INFERENCES = rowsAt(
  "role_inferences",
  z.object({ prior_role: named, implies: z.array(named) }),
  (row) => row.prior_role.id,
);
const roleReply = z.object({ role: z.object({ domain_id: optionalText }) });
const projectRow = named.extend({ parent_id: optionalText });
type Project = z.output<typeof projectRow>;
const PROJECTS = rowsAt("projects", projectRow, (row) => row.id);

export class Implications {
  private constructor(
    /** The rules as they are stored. */
    readonly implies: Map<string, NamedRole[]>,
    /** Every role that implies or is implied. */
    readonly roles: NamedRole[],
  ) {}

  static async fetch(api: Api): Promise<Implications> {
    const rows = await api.list(resource("/v3/role_inferences", "list_role_inference_rules"), INFERENCES);
    return new Implications(
      new Map(rows.map((row) => [row.prior_role.id, row.implies])),
      rows.flatMap((row) => [row.prior_role, ...row.implies]),
    );
  }

  /**
   * The rules do not say whose a role is, and a domain's own role may imply another of a domain's. So what these imply
   * is looked up. A role that cannot be had counts as everyone's.
   */
  async withDomainsBelow(api: Api, granted: NamedRole[]): Promise<Implications> {
    const known = new Map(granted.map((role) => [role.id, role]));
    const own = new Map([...known].filter(([, { domain }]) => domain));
    for (const priorId of own.keys()) {
      for (const implied of (this.implies.get(priorId) ?? []).filter(({ id }) => !known.has(id))) {
        const reply = await api.tryGet(resource(`/v3/roles/${encode(implied.id)}`, "get_role"), roleReply);
        const domainId = isRefusal(reply) ? undefined : reply.role.domain_id;
        const role = domainId ? { ...implied, domain: { id: domainId, name: "" } } : implied;
        known.set(role.id, role);
        if (domainId) own.set(role.id, role);
      }
    }
    const completed = (role: NamedRole): NamedRole => ({ ...role, domain: own.get(role.id)?.domain });
    return new Implications(new Map([...this.implies].map(([id, roles]) => [id, roles.map(completed)])), this.roles);
  }

  /** The role first, and then all that it implies. Implications may form a circle. */
  of(role: NamedRole): NamedRole[] {
    const found = new Map([[role.id, role]]);
    for (const id of found.keys())
      for (const implied of this.implies.get(id) ?? []) if (!found.has(implied.id)) found.set(implied.id, implied);
    return [...found.values()];
  }
}

/** `roles` are a granted role and those that it implies. The default policy ignores the case of a role's name. */
export function assignmentsAt(
  target: Target,
  roles: NamedRole[],
  { group, isFederated }: { group?: string; isFederated?: boolean } = {},
): Assignment[] {
  const called = (name: string): NamedRole | undefined =>
    roles.find((role) => !role.domain && role.name.toLowerCase() === name);
  // A federated token holds its user's system roles at every scope, a domain's included.
  const reachesDomain = target.scope === "domain" || (target.scope === "system" && isFederated);
  const decisive = called("admin") ?? (reachesDomain ? called("manager") : undefined);
  const cause = decisive === roles[0] ? "" : `It is implied by ${quote(roles[0]!.name)}`;
  return roles.map((role) => ({
    role: { name: role.name, ...target, group },
    makesAdmin: role === decisive ? cause : undefined,
    isAlias: role.domain !== undefined,
  }));
}

/** Returns a function that gives the scopes which one of these grants reaches. */
export async function targetsAmong(api: Api, grants: Grant[]): Promise<(grant: Grant) => Target[]> {
  const projects = await listProjects(api, grants);
  const children = indexBy(projects, (project) => project.parent_id ?? undefined);
  const below = (id: string): Project[] => (children.get(id) ?? []).flatMap((child) => [child, ...below(child.id)]);
  const all = [...grants.flatMap(({ scope }) => scope.project ?? []), ...projects];
  // Keystone caches the grants with their names, so after a rename only the list of projects has the new one.
  const names = new Map(all.map(({ id, name }) => [id, name]));
  const namesakes = indexBy([...names.values()], (name) => name);

  // An inherited grant applies below its target, and not to the target. A name that projects share gets its domain.
  return ({ scope: { domain, project, "OS-INHERIT:inherited_to": isInherited } }) => {
    if (domain) return [{ scope: isInherited ? "allProjects" : "domain", scopeName: domain.name }];
    if (!project) return [{ scope: "system" }];
    return (isInherited ? below(project.id) : [project]).map(({ id }) => {
      const name = names.get(id)!;
      return {
        scope: "project",
        scopeName: namesakes.get(name)!.length > 1 ? `${project.domain?.name}/${name}` : name,
      };
    });
  };
}

const projectsOf = (domain_id?: string): Resource => resource("/v3/projects", "list_projects", { domain_id });

export function allProjects(api: Api): Promise<Project[] | Refusal> {
  return api.tryList(projectsOf(), PROJECTS, api.capped(projectsOf()));
}

/** All projects, to tell namesakes apart. Where that list is refused, those of the domains in which a project hands a grant down. */
async function listProjects(api: Api, grants: Grant[]): Promise<Project[]> {
  const all = await allProjects(api);
  if (!isRefusal(all)) return all;
  const handedDown = grants.flatMap(
    ({ scope }) => (scope["OS-INHERIT:inherited_to"] && scope.project?.domain?.id) || [],
  );
  return (
    await mapConcurrently([...new Set(handedDown)], (id) =>
      api.list(projectsOf(id), PROJECTS, api.capped(projectsOf())),
    )
  ).flat();
}
