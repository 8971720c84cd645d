// The system roles and the account's own policies.
import { z } from "zod";
import { mapConcurrently } from "../../client/concurrency";
import { id, optionalText } from "../../client/fields";
import { byNumber, byNumberIfFull } from "../../client/page-ways";
import { type Rows, rowsAt } from "../../client/paging";
import { hasCode } from "../../errors";
import { encode, parseReply } from "../../http/request";
import { Shared } from "../../shared";
import { type Api, resource, unlessGone } from "./api";
import type { RoleRow } from "./stored-policy";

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
const roleReply = z.object({ role: roleRow });
// An empty page may have only its total.
const customReply = z.object({ roles: z.array(roleRow).nullish(), total_number: z.int() });

interface Listed {
  roles: RoleRow[];
  /** How many more custom policies the server counts than it lists. The sample in the cloud's docs is such a reply. */
  missing: number;
}

export class Catalogue {
  private readonly listed = new Shared<Listed>();
  private readonly unlisted = new Map<string, RoleRow>();

  constructor(private readonly api: Api) {}

  list(): Promise<Listed> {
    return this.listed.get(async () => {
      const lists = Promise.all([this.api.list(SYSTEM_ROLES_LIST, ROLES, byNumberIfFull(300)), this.listCustom()]);
      const [system, { roles, missing }] = (await unlessGone("the roles and policies (roles)", lists))!;
      return { roles: [...system, ...roles], missing };
    });
  }

  /** Either list may be cut with no way to the rest, so a role that they lack is asked for by id. */
  async find(ids: string[]): Promise<RoleRow[]> {
    if (ids.length === 0) return [];
    const { roles, missing } = await this.list();
    const byId = new Map(roles.map((role) => [role.id, role]));
    return mapConcurrently([...new Set(ids)], async (id) => {
      if (!byId.has(id) && !this.unlisted.has(id))
        this.unlisted.set(id, await (missing > 0 ? this.fetchMissing(id) : this.fetchRole(id)));
      return byId.get(id) ?? this.unlisted.get(id)!;
    });
  }

  private async listCustom(): Promise<Listed> {
    let total = 0;
    const rowsOf: Rows<RoleRow>["rowsOf"] = (reply) => {
      const page = parseReply(customReply, reply);
      total = Math.max(total, page.total_number);
      return page.roles ?? [];
    };
    const paging = byNumber(300, "total_number", { mayFallShort: true });
    const rows = await this.api.list(CUSTOM_POLICIES_LIST, { ...ROLES, rowsOf }, paging);
    return {
      roles: rows.map((row) => ({ ...row, isListedAsCustom: true })),
      missing: Math.max(total - rows.length, 0),
    };
  }

  private async fetchRole(id: string, path = SYSTEM_ROLES_LIST.path): Promise<RoleRow> {
    const reply = this.api.get(resource(`${path}/${encode(id)}`, "iam:roles:getRole"), roleReply);
    return { ...(await unlessGone("a role that a grant names (roles)", reply))!.role, id };
  }

  /** One that neither call gives has no document, and so counts as a policy that may allow anything. */
  private async fetchMissing(id: string): Promise<RoleRow> {
    for (const { path } of [SYSTEM_ROLES_LIST, CUSTOM_POLICIES_LIST]) {
      try {
        return await this.fetchRole(id, path);
      } catch (error) {
        if (!hasCode(error, "UNSUPPORTED", "FORBIDDEN")) throw error;
      }
    }
    return { id, name: id, isListedAsCustom: true };
  }
}
