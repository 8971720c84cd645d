import type { Fact, FactSource } from "../directory/directory";
import { IamError } from "../errors";
import type { AccessKey, User } from "../schema/user";
import { quote } from "../text";

export type AnyFact = Fact | "groups" | "roles";

/** A fact, and who needs it. The test may look at other facts, which are undefined until they are read. */
export type Need = [fact: AnyFact, isNeeded: (user: User) => boolean];

export interface FactSources {
  serverName: string;
  facts: Partial<Record<AnyFact, FactSource>>;
}

const SUBJECTS: Partial<Record<AnyFact, string>> = {
  accessKeys: "access keys",
  lastLogin: "sign-ins",
  owner: "an account's owner",
  passwordStrength: "the strength of passwords",
};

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
  "roles",
  "isAdmin",
  "adminReasons",
];

/**
 * Fetches the facts side by side and sets them on the users, in rounds until they call for no more.
 * Returns those who may have been deleted meanwhile.
 */
export async function addFacts({ serverName, facts }: FactSources, users: User[], needs: Need[]): Promise<User[]> {
  let mayBeGone: User[] = [];
  const unserved = new Map(needs.map(([fact]) => [fact, new Set(users)]));
  function takeNeedy(fact: AnyFact, candidates: Set<User>): User[] {
    const needy = [...candidates].filter((user) => needs.some(([one, isNeeded]) => one === fact && isNeeded(user)));
    for (const user of needy) candidates.delete(user);
    return needy;
  }

  for (;;) {
    const round = [...unserved]
      .map(([fact, candidates]) => ({ fact, needy: takeNeedy(fact, candidates) }))
      .filter(({ needy }) => needy.length > 0);
    if (round.length === 0) break;
    const lacking = round.find(({ fact }) => !facts[fact]);
    if (lacking) {
      const remedy = "Leave out the argument or the audit rule that needs them.";
      throw new IamError("UNSUPPORTED", `${serverName} has no facts on ${SUBJECTS[lacking.fact]}. ${remedy}`);
    }
    // No request is left running behind a failure.
    const outcomes = await Promise.allSettled(round.map(({ fact, needy }) => facts[fact]!(needy)));
    for (const outcome of outcomes) {
      if (outcome.status === "rejected") throw outcome.reason;
      mayBeGone = mayBeGone.concat(outcome.value);
    }
  }
  putInOrder(users);
  return mayBeGone;
}

function putInOrder(users: User[]): void {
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
