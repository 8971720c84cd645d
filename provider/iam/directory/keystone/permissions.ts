// Who was granted what, read once for a call.
import { z } from "zod";
import { id, optionalText } from "../../client/fields";
import { rowsAt } from "../../client/paging";
import { errorWithRemedy } from "../../errors";
import { indexBy } from "../../index-by";
import { Shared } from "../../shared";
import type { Grant as StoredGrant } from "../access";
import type { Assignment, Group } from "../directory";
import { type Api, isRefusal, type Refusal, resource } from "./api";
import { assignmentsAt, Implications, type NamedRole, targetsAmong } from "./assignments";
import { fetchGrants, type Grant } from "./grants";
import type { GroupLists } from "./groups";
import { storedGrant, storedRole } from "./stored-grants";

const ROLES = rowsAt("roles", z.object({ id, name: z.string(), domain_id: optionalText }), (row) => row.id);

export interface Granted {
  grants: Grant[];
  /** The groups that hold a grant. One that Keystone cannot name goes by its id, and has no domain. */
  groups: Group[];
  toUser(id: string, isFederated: boolean): Assignment[];
  toGroup(group: Group, isFederated: boolean): Assignment[];
  storedForUser(id: string): StoredGrant[];
  storedForGroup(group: Group): StoredGrant[];
}

export class Permissions {
  private readonly fetched = new Shared<Granted>();
  private readonly implied = new Shared<Implications>();

  constructor(
    private readonly api: Api,
    private readonly groupLists: GroupLists,
  ) {}

  implications(): Promise<Implications> {
    return this.implied.get(() => Implications.fetch(this.api));
  }

  granted(): Promise<Granted> {
    this.assertSeesAll();
    return this.fetched.get(async () => {
      const [grants, rules] = await Promise.all([fetchGrants(this.api), this.implications()]);
      const implications = await rules.withDomainsBelow(
        this.api,
        grants.map(({ role }) => role),
      );
      const [targetsOf, groups] = await Promise.all([targetsAmong(this.api, grants), this.groupsOf(grants)]);
      const byUser = indexBy(grants, ({ user }) => user?.id);
      const byGroup = indexBy(grants, ({ group }) => group?.id);
      const expand = (held: Grant[] = [], isFederated: boolean, group?: string): Assignment[] =>
        held.flatMap((grant) =>
          targetsOf(grant).flatMap((target) =>
            assignmentsAt(target, implications.of(grant.role), { group, isFederated }),
          ),
        );
      const store = (held: Grant[] = []): StoredGrant[] =>
        held.map((grant) => {
          const [own] = targetsOf({ ...grant, scope: { project: grant.scope.project } });
          return storedGrant(grant, storedRole(grant.role, implications.implies), own!.scopeName);
        });
      const storedByGroup = new Map(
        groups.map(({ id, name }) => [id, store(byGroup.get(id)).map((grant) => ({ ...grant, group: { id, name } }))]),
      );
      return {
        grants,
        groups,
        toUser: (id, isFederated) => expand(byUser.get(id), isFederated),
        toGroup: ({ id, name }, isFederated) => expand(byGroup.get(id), isFederated, name),
        storedForUser: (id) => store(byUser.get(id)),
        storedForGroup: ({ id }) => storedByGroup.get(id) ?? [],
      };
    });
  }

  /** A domain's own roles are listed only with its id, but one that matters is granted or implies another. */
  async roles(): Promise<{ roles: NamedRole[]; refusal?: Refusal }> {
    const [{ grants }, implications] = await Promise.all([this.granted(), this.implications()]);
    const listed = await this.api.tryList(resource("/v3/roles", "list_roles"), ROLES);
    const all = [...implications.roles, ...(isRefusal(listed) ? [] : listed), ...grants.map(({ role }) => role)];
    return {
      roles: [...new Map(all.map((role) => [role.id, role])).values()],
      refusal: isRefusal(listed) ? listed : undefined,
    };
  }

  /** A grant's group has no name if it is gone, and also after `mapping_purge`. The lists of groups tell which. */
  private async groupsOf(grants: Grant[]): Promise<Group[]> {
    const named = [...new Map(grants.flatMap(({ group }) => (group ? [[group.id, group]] : []))).values()];
    const listed = named.some(({ name }) => name === "") ? await this.groupLists.whole() : undefined;
    const byId = listed && new Map(listed.map((group) => [group.id, group]));
    return named.flatMap(({ id, name, domain }) => {
      if (name !== "") return { id, name, domainId: domain?.id };
      return byId ? (byId.get(id) ?? []) : { id, name: id };
    });
  }

  private assertSeesAll(): void {
    if (this.api.scope.onlyDomainId === undefined) return;
    throw errorWithRemedy(
      "FORBIDDEN",
      "A domain-scoped token sees only the grants within its domain, and admin on any project makes an administrator, so " +
        "roles cannot be told.",
      "Sign in with systemScope (the reader role is enough), or as an admin with project scope.",
    );
  }
}
