// Stored grants and policies, in words.
import type { Grant, Statement, StoredRole } from "../directory/access";
import { indexBy } from "../index-by";
import { printable, quote } from "../text";
import { describeRole } from "../users/roles";

/** As `describeRole` has it, and for a provider with the user as whom it signs in. */
export function describeGrant({ role, scope, target, group, user }: Grant): string {
  const asUser = user ? `, as the user ${quote(user.name)}` : "";
  if (!role) return `every right, through the group ${quote(group!.name)}${asUser}`;
  const { name, displayName = name } = role;
  const throughGroup = group ? ` through the group ${quote(group.name)}` : "";
  if (scope === "belowProject")
    return `${quote(displayName)} on the projects below ${quote(target!.name)}${throughGroup}${asUser}`;
  if (scope === "project" && !target) return `${quote(displayName)} on a project that the mapping names`;
  return describeRole({ name, displayName, scope, scopeName: target?.name, group: group?.name }) + asUser;
}

/** Such as `allows ecs:*:* and obs:*:*, and denies iam:*:*`. */
export function describeStatements(statements: Statement[]): string {
  const alike = indexBy(statements, ({ effect, rest }) => JSON.stringify([effect, rest]));
  const parts = [...alike.values()].map((some) => {
    const { effect, rest } = some[0]!;
    const actions = some.map(({ label }) => label).join(", ");
    return `${effect === "deny" ? "denies" : "allows"} ${actions}${rest === "{}" ? "" : ` with ${rest}`}`;
  });
  return printable(parts.join(", and "));
}

/** A sentence to append, or nothing if the role's name says all that is known. */
export function describeRights(role: StoredRole | undefined): string {
  if (role?.policy?.statements.length) return ` It ${describeStatements(role.policy.statements)}.`;
  return role?.implies?.length ? ` It implies ${role.implies.map(({ name }) => quote(name)).join(", ")}.` : "";
}
