import type { Directory, Rights, UserRights } from "../directory/directory";
import { IamError } from "../errors";
import type { Query } from "../schema/query";
import type { Role, User } from "../schema/user";
import { nearest } from "../schema/validate";
import { compareText, printable, quote } from "../text";

/** The users' rights, which one call reads once for its filters and its facts. */
export class RightsReader {
  readonly known = new Map<User, UserRights>();

  constructor(private readonly directory: Pick<Directory, "roles">) {}

  async keepMatching(users: User[], { isAdmin, roleName }: Query): Promise<User[]> {
    await this.read(users);
    const holds = ({ assignments }: Rights): boolean =>
      assignments.some(({ role }) => [role.name, role.displayName].includes(roleName));
    if (roleName !== undefined && ![...this.known.values()].some(holds)) await this.assertExists(roleName);
    return users.filter((user) => {
      const rights = this.known.get(user)!;
      return (
        (roleName === undefined || holds(rights)) &&
        (isAdmin === undefined || isAdmin === (isAdministrator(rights) ?? true))
      );
    });
  }

  async addRoles(users: User[]): Promise<void> {
    await this.read(users);
    for (const user of users) {
      const rights = this.known.get(user)!;
      const isAdmin = isAdministrator(rights);
      user.roles = sortedRoles(rights);
      if (isAdmin !== undefined) user.isAdmin = isAdmin;
      if (isAdmin !== false) user.adminReasons = isAdmin ? adminReasons(rights) : providerReasons(rights);
    }
  }

  private async read(users: User[]): Promise<void> {
    const unread = users.filter((user) => !this.known.has(user));
    if (unread.length === 0) return;
    (await this.directory.roles.rightsOf(unread)).forEach((rights, index) => this.known.set(unread[index]!, rights));
  }

  private async assertExists(roleName: string): Promise<void> {
    const names = await this.directory.roles.names();
    if (names.includes(roleName)) return;
    const guess = nearest(roleName, names);
    const remedy = guess
      ? `Did you mean ${quote(guess)}?`
      : "Check the spelling, upper and lower case, and the account.";
    throw new IamError("ROLE_NOT_FOUND", `No role or policy has the name ${quote(roleName)}. ${remedy}`);
  }
}

/** Each role once, with no key whose value is undefined. */
export function sortedRoles({ assignments }: Rights): Role[] {
  const keyOf = ({ name, scope, scopeName, group }: Role): string => [name, scope, scopeName, group].join("\0");
  return [...new Map(assignments.filter(({ isAlias }) => !isAlias).map(({ role }) => [keyOf(role), role]))]
    .sort(([a], [b]) => compareText(a, b))
    .map(([, role]) => Object.fromEntries(Object.entries(role).filter(([, value]) => value !== undefined)) as Role);
}

/** Undefined if only the user's identity provider knows. */
function isAdministrator(rights: Rights): boolean | undefined {
  if (adminReasons(rights).length > 0) return true;
  return rights.adminProviders?.length ? undefined : false;
}

function providerReasons({ adminProviders = [] }: Rights): string[] {
  return adminProviders.map(
    ({ id }) => `May be an administrator: the identity provider ${quote(id)} can make its users one.`,
  );
}

export function adminReasons({ assignments, adminGroup, reasons = [] }: Rights): string[] {
  const byRole = assignments
    .filter(({ role, makesAdmin }) => makesAdmin !== undefined && (!adminGroup || role.group !== adminGroup))
    .map(({ role, makesAdmin }) => `Holds ${describeRole(role)}.${makesAdmin && ` ${printable(makesAdmin)}.`}`);
  return [
    ...(adminGroup ? [`Is a member of the group ${quote(adminGroup)}.`] : []),
    ...new Set(reasons.flatMap(({ sentence, makesAdmin }) => (makesAdmin ? sentence : [])).sort(compareText)),
    ...new Set(byRole.sort(compareText)),
  ];
}

/** Such as `"admin" on the project "web" through the group "ops"`. */
export function describeRole({ name, displayName = name, scope, scopeName, group }: Role): string {
  const target = quote(scopeName ?? "");
  const place = {
    system: "the system",
    domain: scopeName ? `the domain ${target}` : "the account",
    allProjects: scopeName ? `all projects of ${target}` : "all projects",
    project: `the project ${target}`,
    enterpriseProject: `the enterprise project ${target}`,
  }[scope];
  return `${quote(displayName)} on ${place}${group === undefined ? "" : ` through the group ${quote(group)}`}`;
}
