// Pulumi's own display says only `[diff: ~users]`, and `--diff` prints every user. These lines say what changed.
import { isDeepStrictEqual } from "node:util";
import { matchById } from "../iam/compare/match";
import { withoutColours } from "../iam/engine";
import type { User } from "../iam/schema/user";
import { compareText, firstFew, quote } from "../iam/text";
import { turnover } from "./changes";
import type { State } from "./state";

const MOST_NAMES = 10;

/** A line each for who joined, left and changed since the state was saved. What a refresh has saved, it has printed. */
export function summarize(before: Partial<State>, after: State): string[] {
  const [oldUsers, users] = [Object.values(before.users ?? {}), Object.values(after.users)];
  const { joined, left } = turnover(oldUsers, users);
  const list = after.__label === undefined ? "UserList" : `UserList ${show(after.__label)}`;
  // Those who left a list were part of it while it was secret.
  const isSecret = before.secret || after.secret;
  return Object.entries({
    joined: joined.map(({ name }) => show(name)),
    left: left.map(({ name }) => show(name)),
    changed: changedUsers(oldUsers, users),
  })
    .filter(([, entries]) => entries.length > 0)
    .map(([verb, entries]) => `${list}: ${entries.length} ${verb}${isSecret ? "" : `: ${firstOf(entries)}`}`);
}

/** Such as `dba (email, groups)`. */
function changedUsers(before: User[], after: User[]): string[] {
  return matchById(before, after)
    .kept.sort(([, a], [, b]) => compareText(a.name, b.name))
    .flatMap(([old, user]) => {
      const fields = old.name === user.name ? changedFields(old, user) : [];
      return fields.length > 0 ? [`${show(user.name)} (${fields.join(", ")})`] : [];
    });
}

function changedFields(old: User, user: User): string[] {
  const fields = Object.keys({ ...old, ...user }) as (keyof User)[];
  return fields.filter((field) => !isDeepStrictEqual(old[field], user[field])).sort(compareText);
}

function firstOf(entries: string[]): string {
  return firstFew(entries, MOST_NAMES);
}

/** A name that could pass for part of the sentence is quoted. */
function show(name: string): string {
  return /^[\p{L}\p{N}._@+-]{1,100}$/u.test(name) ? name : withoutColours(quote(name));
}
