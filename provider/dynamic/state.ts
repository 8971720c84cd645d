// What a UserList keeps in the stack's state. Every later release must read what this one writes.
import type { Connection } from "../iam/schema/connection";
import type { Query } from "../iam/schema/query";
import type { User } from "../iam/schema/user";
import { printable, quote } from "../iam/text";

export const FORMAT_VERSION = 1;

export interface Change {
  added: string[];
  removed: string[];
}

export type Member = Pick<User, "id" | "name">;

/** What refreshes have found since the last update. The next update hands it to dependants and drops it. */
export interface Pending {
  joined: Member[];
  left: Member[];
  /** The change of the last update, which counts again if everyone who joined leaves and everyone who left returns. */
  replaces: Change;
}

export interface State {
  formatVersion: number;
  /** Keyed by name, so that a newcomer is one line of the diff. */
  users: Record<string, User>;
  /** The arguments without `connection`, for a refresh. */
  query: Omit<Query, "connection">;
  /** The inline connection, or "withheld" if it held a credential or a path. */
  connection: Connection | "withheld";
  /** A digest of the endpoint and the account's id. */
  account: string;
  /** Whether the users are encrypted. A change of it must rewrite the outputs. */
  secret: boolean;
  /** Pulumi leaves keys with two leading underscores out of the diff that it shows. */
  __change: Change & { pending?: Pending };
  /** The resource's name, which Pulumi does not tell a provider. It makes no diff, and 1.0.0 did not save it. */
  __label?: string;
  /** The stack has settings in its config, and the list an explicit provider, which gets none. It makes no diff either. */
  __hasOwnProvider?: true;
}

/** The keys that every state has. A change of one of them is a diff. */
export const STATE_KEYS = ["formatVersion", "users", "query", "connection", "account", "secret", "__change"] as const;

/** A name that repeats, or that Pulumi or a terminal would take for something else, is quoted and given its id. */
export function keyByName(users: User[]): State["users"] {
  const counts = new Map<string, number>();
  for (const { name } of users) counts.set(name, (counts.get(name) ?? 0) + 1);
  const isPlain = (name: string): boolean =>
    counts.get(name) === 1 && name === printable(name) && !/^(__|"|$|[0-9a-f]{32}$)/.test(name);
  return Object.fromEntries(
    users.map((user) => [isPlain(user.name) ? user.name : `${quote(user.name)} ${user.id}`, user]),
  );
}
