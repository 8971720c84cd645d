import { createHash } from "node:crypto";
import type { FakeUser } from "./types";

export const hashOf = (text: string): string => createHash("sha256").update(text).digest("hex").slice(0, 32);
const derivedIds = new WeakMap<FakeUser, string>();

/** Derived once, so that a renamed user keeps the id. */
export function idOf(user: FakeUser): string {
  if (user.id !== undefined) return user.id;
  if (!derivedIds.has(user)) derivedIds.set(user, hashOf(`${user.domainId ?? ""}/${user.name}`));
  return derivedIds.get(user)!;
}

export const groupsOf = (user: FakeUser): string[] => user.groups ?? (user.isAccountOwner ? ["admin"] : []);
