// What the rest of the package knows of a server. otc/ and keystone/ each implement it.
import type { Operator } from "../schema/query";
import type { User } from "../schema/user";

export type Bound = [operator: Operator, time: number];

/** Which users are wanted. A server is sent the part that it is known to answer with everyone who matches. */
export interface Selection {
  domainId?: string;
  name?: string;
  enabled?: boolean;
  expiry: Bound[];
  /** The final word on each user. `expiry` keeps the fraction of a second that the user's field leaves out. */
  matches(user: User, expiry: number | null): boolean;
  /** Side fields that a filter or rule depends on. An odd value is an error in these, and left out in the others. */
  reliesOn: (keyof User)[];
}

export interface Group {
  id: string;
  name: string;
  domainId?: string;
}

export interface Groups {
  list(filter?: { name?: string; domainId?: string }): Promise<Group[]>;
  /** The ids of the members, of whom only `users` matter. Undefined if the group was deleted meanwhile. */
  membersOf(group: Group, users: User[]): Promise<Set<string> | undefined>;
  groupsOf(user: User): Promise<Group[]>;
  /** Those of `users` whom `membersOf` may miss. */
  unlisted(users: User[]): Promise<User[]>;
}

/**
 * What may take a look-up beyond the list. `accessMode` is as much of `lastLogin` as tells an API-only user.
 * Among `accessKeys`, a last use that the server does not give is undefined.
 */
export type Fact = "groups" | "mfa" | "accessKeys" | "lastLogin" | "accessMode" | "email";

/** Sets a fact's fields on each of the users. */
export type FactSource = (users: User[]) => Promise<void>;

/** One call's view of one server. */
export interface Directory {
  /** For messages. */
  readonly serverName: string;
  /** Everyone who matches, in any order, or an error. A `domainId` that is nobody's is an error too. */
  users(selection: Selection): Promise<User[]>;
  user(id: string, selection: Selection): Promise<User | undefined>;
  domainIdOf(name: string): Promise<string>;
  readonly groups: Groups;
  /** Only those that the server has. */
  readonly facts: Partial<Record<Fact, FactSource>>;
}
