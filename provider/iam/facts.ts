import type { Log } from "./context";
import type { Directory, Fact, FactSource } from "./directory/directory";
import { IamError } from "./errors";
import { addGroups } from "./groups";
import type { AccessKey, User } from "./schema/user";
import { quote } from "./text";

/** For each fact, the users who need it. The test for `accessMode` may look at `mfa`. */
export type Wanted = Partial<Record<Fact, (user: User) => boolean>>;

/** The order of a user's keys is part of the result's digest, so it must not depend on which reply came first. */
const FIELD_ORDER: (keyof User)[] = [
  "groups",
  "mfaDevice",
  "loginProtection",
  "accessKeys",
  "lastLoginAt",
  "createdAt",
  "accessMode",
  "isAccountOwner",
];

function sourceOf(log: Log, directory: Directory, fact: Fact): FactSource | undefined {
  return fact === "groups" ? (users) => addGroups(log, directory.groups, users) : directory.facts[fact];
}

export function offers(directory: Directory, fact: Fact): boolean {
  return fact === "groups" || fact in directory.facts;
}

/** Fetches the facts side by side, and sets them on the users. */
export async function addFacts(log: Log, directory: Directory, users: User[], wanted: Wanted): Promise<void> {
  async function add(fact: Fact): Promise<void> {
    const needy = users.filter((user) => wanted[fact]?.(user));
    if (needy.length === 0) return;
    const source = sourceOf(log, directory, fact);
    if (source) return source(needy);
    const what = fact === "lastLogin" ? "sign-ins" : "access keys";
    const remedy = "Leave out the argument or the audit rule that needs them.";
    throw new IamError("UNSUPPORTED", `${directory.serverName} has no facts on ${what}. ${remedy}`);
  }

  const independent = (Object.keys(wanted) as Fact[]).filter((fact) => fact !== "mfa" && fact !== "accessMode");
  const outcomes = await Promise.allSettled([add("mfa").then(() => add("accessMode")), ...independent.map(add)]);
  for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;

  for (const user of users) {
    for (const field of FIELD_ORDER) {
      const value = user[field];
      delete user[field];
      if (value !== undefined) Object.assign(user, { [field]: value });
    }
  }
}

export const lacksLastUse = (key: AccessKey): boolean => key.lastUsedAt === undefined;

/** For a key whose last use is needed, and not given. `remedy` says how to do without it. */
export function unknownLastUse(user: User, key: AccessKey, remedy: string): IamError {
  const problem = `The server does not say when the access key ${quote(key.id)} of ${quote(user.name)} was last used.`;
  return new IamError("INVALID_RESPONSE", `${problem} ${remedy}`);
}
