// The rights of users.
import type { User } from "../../schema/user";
import { type AdminProvider, anyMakesAdmin, type Roles, type UserRights } from "../directory";
import type { Federation } from "./federation";
import type { Memberships } from "./memberships";
import type { Permissions } from "./permissions";
import type { ProviderRights } from "./provider-rights";

export class KeystoneRoles implements Roles {
  constructor(
    private readonly permissions: Permissions,
    private readonly memberships: Memberships,
    private readonly federation: Federation,
    private readonly providerRights: ProviderRights,
  ) {}

  async names(): Promise<string[]> {
    const { roles, refusal } = await this.permissions.roles();
    if (refusal) throw refusal;
    return [...new Set(roles.map(({ name }) => name))];
  }

  async rightsOf(users: User[]): Promise<UserRights[]> {
    const granted = await this.permissions.granted();
    const providerIds = await this.federation.providersOf(users);
    const [listed, adminProviders] = await Promise.all([
      this.memberships.among(users, granted.groups),
      this.providerRights.thatMakeAdmins([...new Set([...providerIds.values()].flat())]),
    ]);

    // LDAP lists a namesake from another branch as a member, so nobody is an administrator on a list's word alone.
    const adminGroups = new Set(
      granted.groups.filter((one) => anyMakesAdmin(granted.toGroup(one, false))).map(({ id }) => id),
    );
    const admins = users.filter(({ id }) => listed.get(id)!.some((group) => adminGroups.has(group.id)));
    await this.memberships.askEach(admins, "Each administrator is confirmed.");
    const confirmed = await this.memberships.among(admins, granted.groups);

    return users.map(({ id }) => {
      const groups = confirmed.get(id) ?? listed.get(id)!;
      const isFederated = providerIds.has(id);
      return {
        assignments: [
          ...granted.toUser(id, isFederated),
          ...groups.flatMap((one) => granted.toGroup(one, isFederated)),
        ],
        grants: [...granted.storedForUser(id), ...groups.flatMap(granted.storedForGroup)],
        adminProviders: providerIds.get(id)?.flatMap((one): AdminProvider | [] => adminProviders.get(one) ?? []),
      };
    });
  }
}
