import type { Client } from "./directory/client";
import type { QueryString } from "./http/request";
import type { Fact } from "./schema/query";
import type { User } from "./schema/user";
import { fetchUserRows } from "./directory/user-rows";
import { addAccessKeys } from "./directory/otc/access-keys";
import { addGroups } from "./directory/groups";
import { addLastLogin } from "./directory/otc/last-login";
import { addMfa } from "./directory/otc/mfa";

/** For each fact, the users who need it. A test may look at the facts that come before it in `ADDERS`. */
export type Wanted = Partial<Record<Fact, (user: User) => boolean>>;

const ADDERS: [Fact, (client: Client, users: User[]) => Promise<void>][] = [
  ["groups", addGroups],
  ["mfa", addMfa],
  ["accessKeys", addAccessKeys],
  ["lastLogin", addLastLogin],
];

/** Adds the facts to the users, whom `filters` found, and returns those who are still there afterwards. */
export async function addFacts(client: Client, users: User[], wanted: Wanted, filters: QueryString): Promise<User[]> {
  for (const [fact, add] of ADDERS) {
    const needy = users.filter((user) => wanted[fact]?.(user));
    if (needy.length > 0) await add(client, needy);
  }
  // Someone deleted meanwhile would otherwise look like a user with no groups, no MFA and no keys.
  client.lookAgain();
  const remaining = new Set((await fetchUserRows(client, filters)).map(({ id }) => id));
  return users.filter(({ id }) => remaining.has(id));
}
