import { readFileSync } from "node:fs";
import { RunError } from "@pulumi/pulumi";
import type { User } from "pulumi-otc-iam";

/** What an approval covers. The id is in it so that a new user cannot pass under an old name. */
type Entry = Pick<User, "name" | "id" | "enabled" | "groups" | "isAdmin">;

/** One line of JSON. Characters that could hide text from a reviewer or drive a terminal are escaped. */
function lineOf({ name, id, enabled, groups = [], isAdmin }: Entry): string {
  const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const json = JSON.stringify({ name, id, enabled, groups: [...groups].sort(), isAdmin });
  return json.replace(/[\p{C}\p{Zl}\p{Zp}<]/gu, (character) => character.split("").map(escape).join(""));
}

/** A line for each user, so that a commit shows exactly whom it approves. */
export function formatRoster(users: Entry[]): string {
  return `[\n${users.map((user) => `  ${lineOf(user)}`).join(",\n")}\n]\n`;
}

export function readRoster(path: string): Entry[] {
  try {
    // Trimming drops the byte-order mark that some editors add.
    const roster: unknown = JSON.parse(readFileSync(path, "utf8").trimStart());
    if (Array.isArray(roster)) return roster;
    throw new Error("it is no list");
  } catch (error) {
    throw new RunError(`Cannot read ${path}: ${(error as Error).message}. Restore it from git, or start it as [].`);
  }
}

/** As a diff: `-` for what is approved and no longer so, and `+` for what is so and not approved. */
export function driftOf(approved: Entry[], today: Entry[]): string[] {
  const onlyIn = (these: Entry[], others: Entry[]): string[] => {
    const known = new Set(others.map(lineOf));
    return these.map(lineOf).filter((line) => !known.has(line));
  };
  return [...onlyIn(approved, today).map((line) => `- ${line}`), ...onlyIn(today, approved).map((line) => `+ ${line}`)];
}
