// The sentence on a new user or delegation, which says what it holds.
import type { AnyUser } from "../schema/any-result";
import type { Delegation } from "../schema/delegation";
import type { Role } from "../schema/user";
import { count, firstFew, listOf } from "../text";
import { describeRole } from "../users/roles";
import { adminStatus } from "./by-name";
import { asSentence } from "./field";

const MAX_NAMED_ROLES = 5;

const sentenceOf = (...parts: (string | false | undefined)[]): string => asSentence(parts.filter(Boolean).join(", "));

function describeRoles(roles: Role[]): string | false {
  const named = firstFew(roles.map(describeRole), MAX_NAMED_ROLES, " and ");
  return roles.length > 0 && `with the ${roles.length === 1 ? "role" : "roles"} ${named}`;
}

export function describeNewUser(user: AnyUser): string {
  const { enabled, groups = [], roles = [], accessKeys = [] } = user;
  const status = adminStatus(user);
  const activeKeys = accessKeys.filter(({ active }) => active).length;
  const named = new Set(groups);
  return sentenceOf(
    "New user",
    enabled === false && "disabled",
    status && (status === true ? "an administrator" : "maybe an administrator"),
    groups.length > 0 && `in ${listOf(groups)}`,
    // A group that is named stands for its roles.
    describeRoles(roles.filter(({ group }) => group === undefined || !named.has(group))),
    activeKeys > 0 && `with ${count(activeKeys, "active access key")}`,
  );
}

export const describeNewDelegation = ({ party, isAdmin, roles }: Delegation): string =>
  sentenceOf(`New. Lets in ${party}`, isAdmin && "as an administrator", describeRoles(roles));
