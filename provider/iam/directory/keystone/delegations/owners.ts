// A trust or an application credential lends its owner's roles on one project, for as long as the owner has them.
import { z } from "zod";
import { flag, id } from "../../../client/fields";
import { errorWithRemedy, hasCode } from "../../../errors";
import { encode } from "../../../http/request";
import { quote } from "../../../text";
import type { Term } from "../../access";
import type { Domain } from "../../domain-errors";
import { flagOf, type UserRow } from "../../user-rows";
import { type Api, isRefusal, resource } from "../api";
import { allProjects, type Target } from "../assignments";
import type { Domains } from "../domains";
import { roleIdsOnProject } from "../grants";
import type { Users } from "../users";

const projectReply = z.object({
  project: z.object({ name: z.string(), domain_id: id.nullish(), enabled: flag.nullish() }),
});

export interface Party {
  /** Absent if the user is gone. */
  row?: UserRow;
  /** Such as `The user "ci" of the domain "Default"`. */
  description: string;
  canSignIn: boolean;
}

export interface Lent {
  target: Target;
  isEnabled: boolean;
  /** The roles in a token of the owner's for the project. */
  roleIds: Set<string>;
}

/** A user who has a part in a trust or an application credential. */
export function partyTerm(part: "owner" | "trustee", userId: string, { row }: Party): Term {
  return { field: "party", id: part, value: userId, label: `the ${part} ${quote(row?.name ?? userId)}` };
}

export class Owners {
  private readonly asked = new Map<string, Promise<unknown>>();

  constructor(
    private readonly api: Api,
    private readonly domains: Domains,
    private readonly users: Users,
  ) {}

  async party(userId: string): Promise<Party> {
    const row = this.users.rowOf(userId) ?? (await this.once(["user", userId], () => this.lookUp(userId)));
    if (!row) return { description: `The user with the id ${quote(userId)}, who is gone`, canSignIn: false };
    const domain = await this.domains.named(String(row.domain_id));
    return {
      row,
      description: `The user ${quote(row.name)} of the domain ${quote(domain.name ?? domain.id)}`,
      canSignIn: flagOf(row.enabled) !== false && domain.enabled !== false,
    };
  }

  async lent({ row: owner }: Party, projectId: string): Promise<Lent> {
    const project = await this.once(["project", projectId], () =>
      this.api.tryGet(resource(`/v3/projects/${encode(projectId)}`, "get_project"), projectReply),
    );
    if (hasCode(project, "NOT_FOUND")) return { target: { scope: "project" }, isEnabled: true, roleIds: new Set() };
    if (isRefusal(project)) throw project;
    const { name, domain_id, enabled } = project.project;
    assertSeesGrantsOn(this.api, domain_id);
    const domain = domain_id ? await this.domains.named(domain_id) : undefined;
    return {
      target: { scope: "project", scopeName: await this.nameOf(projectId, name, domain) },
      isEnabled: enabled !== false && domain?.enabled !== false,
      roleIds: owner
        ? await this.once(["roles", owner.id, projectId], () => roleIdsOnProject(this.api, owner.id, projectId))
        : new Set(),
    };
  }

  /** As in a user's roles, a name that projects share gets its domain. */
  private async nameOf(id: string, name: string, domain: Domain | undefined): Promise<string> {
    const all = await allProjects(this.api);
    const isShared = !isRefusal(all) && all.some((other) => other.name === name && other.id !== id);
    return isShared ? `${domain?.name ?? domain?.id}/${name}` : name;
  }

  private async lookUp(userId: string): Promise<UserRow | undefined> {
    const row = await this.users.find(userId);
    if (!isRefusal(row)) return row;
    if (!hasCode(row, "NOT_FOUND")) throw row;
    const { refusal } = await this.users.everyone();
    const listed = this.users.rowOf(userId);
    if (!listed && refusal) throw refusal;
    return listed;
  }

  private once<T>(key: string[], ask: () => Promise<T>): Promise<T> {
    const text = JSON.stringify(key);
    if (!this.asked.has(text)) this.asked.set(text, ask());
    return this.asked.get(text) as Promise<T>;
  }
}

/** Under the old policy a domain's admin may ask for any grant, and is sent only those within the domain. */
function assertSeesGrantsOn({ scope: { onlyDomainId } }: Api, domainId: string | null | undefined): void {
  if (onlyDomainId === undefined || onlyDomainId === domainId) return;
  throw errorWithRemedy(
    "FORBIDDEN",
    "One lends roles on a project of another domain, whose grants a domain-scoped token does not see.",
    "Sign in with systemScope and the reader role.",
  );
}
