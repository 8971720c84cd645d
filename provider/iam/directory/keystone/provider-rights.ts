// What an identity provider's mapping can give at sign-in. By default Keystone keeps no record of what it gave.
import { mapConcurrently } from "../../client/concurrency";
import { type AdminProvider, anyMakesAdmin } from "../directory";
import { type GroupRights, type Mapping, type MappedRights, mappedRights } from "../mappings";
import type { Offer } from "../mapping-rule";
import { isRefusal } from "./api";
import { assignmentsAt } from "./assignments";
import type { Domains } from "./domains";
import type { Federation } from "./federation";
import type { Permissions } from "./permissions";

export class ProviderRights {
  constructor(
    private readonly domains: Domains,
    private readonly federation: Federation,
    private readonly permissions: Permissions,
  ) {}

  /** Those of the providers that can make one of their users an administrator, by id. */
  async thatMakeAdmins(ids: string[]): Promise<Map<string, AdminProvider>> {
    const providers = await mapConcurrently(ids, async (id) => ({ id, reasons: await this.adminReasons(id) }));
    return new Map(providers.filter(({ reasons }) => reasons.length > 0).map((provider) => [provider.id, provider]));
  }

  /** Through groups, and through the roles that a rule grants on projects. */
  async of(mapping: Mapping): Promise<MappedRights> {
    const roleOffers = mapping.offers.filter(({ kind }) => kind === "role");
    const parts = [mappedRights(mapping, await this.groupRights()), ...(await this.ofRoles(roleOffers))];
    return { assignments: parts.flatMap((part) => part.assignments), reasons: parts.flatMap((part) => part.reasons) };
  }

  private async adminReasons(id: string): Promise<string[]> {
    const providers = await this.federation.providers();
    if (!isRefusal(providers) && providers.some((one) => one.id === id && one.enabled === false)) return [];
    const mapping = await this.federation.mappingOf(id);
    if (!isRefusal(mapping))
      return (await this.of(mapping)).reasons.flatMap((one) => (one.makesAdmin ? one.sentence : []));
    return [
      "Its mapping cannot be read without identity:list_protocols and identity:get_mapping, so it may give anything.",
    ];
  }

  private async groupRights(): Promise<GroupRights[]> {
    const granted = await this.permissions.granted();
    return Promise.all(
      granted.groups.map(async (group) => ({
        id: group.id,
        ...(group.domainId && { name: group.name, domain: await this.domains.named(group.domainId) }),
        assignments: granted.toGroup(group, true),
      })),
    );
  }

  private async ofRoles(offers: Offer[]): Promise<MappedRights[]> {
    if (offers.length === 0) return [];
    const [{ roles }, implications] = await Promise.all([this.permissions.roles(), this.permissions.implications()]);
    return offers.flatMap(({ fits, reason, project }) =>
      roles.filter(fits).map((role) => {
        const assignments = assignmentsAt({ scope: "project", scopeName: project }, implications.of(role));
        return { assignments, reasons: [reason("the project role", role.name, anyMakesAdmin(assignments))] };
      }),
    );
  }
}
