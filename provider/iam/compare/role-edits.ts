// How a role or policy was edited, and whether that can be shown to be narrower.
import { describeStatements } from "../audit/access-words";
import type { AccountAccess } from "../audit/saved-access";
import { type Policy, type Statement, statementKey, type StoredRole } from "../directory/access";
import { printable, quote } from "../text";
import type { Difference } from "./field";
import { matchById } from "./match";

const nameOf = ({ name, displayName = name }: StoredRole): string => quote(displayName);
const joined = (...parts: (string | false)[]): string => parts.filter(Boolean).join(", and ");

/** Undefined if nothing has changed, or if one of the two policies could not be read. `held` follows the role's name. */
export function roleEdit(before: StoredRole, after: StoredRole, held = ""): Difference | undefined {
  const edit = before.policy && after.policy ? policyEdit(before.policy, after.policy) : impliedEdit(before, after);
  const { before: old, after: now, isGain } = edit;
  if (!old && !now) return undefined;
  const parts = joined(now && `now ${now}`, old && `no longer ${old}`);
  const message = `The ${after.policy ? "policy" : "role"} ${nameOf(after)}${held} ${parts}.`;
  return { ...(old && { before: old }), ...(now && { after: now }), isGain, message };
}

/** What it did and does no longer, and what it does only now. Either may be empty. */
type Edit = Record<"before" | "after", string> & { isGain: boolean };

function policyEdit(before: Policy, after: Policy): Edit {
  const [old, now] = [before, after].map(({ statements }) =>
    statements.map((statement) => ({ id: statementKey(statement), statement })),
  );
  const match = matchById(old!, now!);
  const [added, removed] = [match.added, match.removed].map((some) => some.map(({ statement }) => statement));
  const isDeny = ({ effect }: Statement): boolean => effect === "deny";
  const isOtherwise = before.rest !== after.rest;
  return {
    before: joined(describeStatements(removed!), isOtherwise && `says ${printable(before.rest)}`),
    after: joined(describeStatements(added!), isOtherwise && `says ${printable(after.rest)}`),
    isGain:
      isOtherwise ||
      added!.some((one) => !isDeny(one) && !before.statements.some((wide) => includes(wide, one))) ||
      removed!.some((one) => isDeny(one) && !after.statements.some((wide) => includes(wide, one))),
  };
}

/** Whether `wide` surely applies wherever `narrow` does. The docs leave open which services a `*` stands for. */
function includes(wide: Statement, narrow: Statement): boolean {
  if (wide.effect !== narrow.effect || wide.rest !== narrow.rest || !wide.action || !narrow.action) return false;
  const [[service, ...patterns], [otherService, ...parts]] = [wide.action.split(":"), narrow.action.split(":")];
  const covers = (pattern: string, index: number): boolean =>
    parts[index] !== "" &&
    (pattern === parts[index] || (pattern.endsWith("*") && parts[index]!.startsWith(pattern.slice(0, -1))));
  return service === otherService && patterns.length === parts.length && patterns.every(covers);
}

/** Keystone's services go by a role's name, so a new name may allow anything. */
function impliedEdit(before: StoredRole, after: StoredRole): Edit {
  const [old, now] = [before, after].map(({ implies = [] }) =>
    implies.map(({ id, name }) => ({ id: `${id} ${name}`, name })),
  );
  const { added, removed } = matchById(old!, now!);
  const implying = (roles: { name: string }[]): string | false =>
    roles.length > 0 && `implies ${roles.map(({ name }) => quote(name)).join(", ")}`;
  const isRenamed = after.implies !== undefined && before.name !== after.name;
  return {
    before: joined(isRenamed && `has the name ${quote(before.name)}`, implying(removed)),
    after: joined(isRenamed && `has the name ${quote(after.name)}`, implying(added)),
    isGain: isRenamed || added.length > 0,
  };
}

/** The custom policies that nobody in the results holds. The changes of the others show for their holders. */
export function unheldPolicyDifferences(before: AccountAccess, after: AccountAccess): Difference[] {
  const [wasHeld, isHeld] = [before, after].map(({ users, delegations }) => {
    const holdings = new Set([...users.values(), ...delegations.values()]);
    return new Set([...holdings].flatMap(({ grants }) => grants.map(({ role }) => role!.id)));
  });
  const { added, removed, kept } = matchById(before.customPolicies, after.customPolicies);
  return [
    ...added
      .filter(({ id }) => !isHeld!.has(id))
      .map((role) => ({ after: nameOf(role), isGain: false, message: `The policy ${nameOf(role)} is new.` })),
    ...removed
      .filter(({ id }) => !wasHeld!.has(id))
      .map((role) => ({ before: nameOf(role), isGain: false, message: `The policy ${nameOf(role)} is gone.` })),
    ...kept.flatMap(([old, role]) =>
      wasHeld!.has(role.id) && isHeld!.has(role.id) ? [] : (roleEdit(old, role) ?? []),
    ),
  ];
}
