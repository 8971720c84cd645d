import { readFileSync } from "node:fs";
import { RunError } from "@pulumi/pulumi";
import { type AuditUsersResult, type Change, compareResults, type User } from "pulumi-otc-iam";

/** What an approval covers. `access` has the policies and trusts in a form that only the package reads. */
export type Roster = Pick<AuditUsersResult, "users" | "delegations" | "policy" | "access">;

/** Escapes the characters that could hide text from a reviewer, or drive a terminal or Pulumi's display. */
export function visible(text: string): string {
  const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return text.replace(/[\p{C}\p{Zl}\p{Zp}<]/gu, (character) => character.split("").map(escape).join(""));
}

/** Pulumi shows only the message, yet Node.js 20.20 takes 15 s to colour the frames. */
export const failure = (message: string): Error => Object.assign(new RunError(message), { stack: undefined });

/** Only these fields of a user are compared, so a new password or address needs no commit. */
export function rosterOf({ users, delegations, policy, access }: AuditUsersResult): Roster {
  const entries = users.map(({ name, id, enabled, groups, isAdmin, adminReasons, roles }) => ({
    name,
    id,
    enabled,
    groups,
    isAdmin,
    adminReasons,
    roles,
  }));
  return { users: entries as User[], delegations, policy, access };
}

/** A line for each user, delegation and role. `notes` tell the commit's reviewer what changed within `access`. */
export function formatRoster({ users, delegations, policy, access }: Roster, notes: string[]): string {
  const json = (value: unknown): string => visible(JSON.stringify(value));
  const list = (items: string[], indent: string): string =>
    items.length > 0 ? `[\n${items.map((item) => `${indent}  ${item}`).join(",\n")}\n${indent}]` : "[]";
  const entry = ({ roles = [], ...rest }: { roles?: object[] }): string =>
    `${json(rest).slice(0, -1)},"roles":${list(roles.map(json), "  ")}}`;
  const parts = Object.entries({
    notes: list(notes.map(json), ""),
    users: list(users.map(entry), ""),
    delegations: delegations && list(delegations.map(entry), ""),
    policy: policy && json(policy),
    access: access && json(access),
  });
  return `{\n${parts.flatMap(([key, text]) => (text ? `"${key}": ${text}` : [])).join(",\n")}\n}\n`;
}

export function readRoster(path: string): Roster {
  try {
    // Trimming drops the byte-order mark that some editors add.
    const saved = JSON.parse(readFileSync(path, "utf8").trimStart()) as Roster | User[];
    // Earlier releases of this example wrote only a list of users. An empty list is a new file.
    const roster = Array.isArray(saved) ? { users: saved, delegations: saved.length > 0 ? undefined : [] } : saved;
    if (!Array.isArray(roster.users)) throw new Error("it lists no users");
    // This refuses a damaged file before the account is read.
    compareResults(roster, roster);
    return roster;
  } catch (error) {
    throw failure(visible(`Cannot read ${path}: ${(error as Error).message}. Restore it from git, or start it as [].`));
  }
}

/** `gaps` says what could not be compared. */
export function compareRosters(approved: Roster, today: Roster): { changes: Change[]; gaps: string[] } {
  const administrators = new Set(today.users.filter(({ isAdmin }) => isAdmin).map(({ id }) => id));
  // An entry without isAdmin approves no administrator. With adminReasons, it approves a user who may be one.
  const users = approved.users.map((user) =>
    user.adminReasons && !administrators.has(user.id) ? user : { ...user, isAdmin: user.isAdmin ?? false },
  );
  const exact = compareResults({ ...approved, users }, today);
  // People review the names and not `access`, so the names must be true as well.
  const { changes } =
    exact.changes.length > 0 ? exact : compareResults({ ...approved, users, access: undefined }, today);

  const lacking = exact.notCompared.map(
    (field) =>
      `approved.json lacks ${field}, so a change there goes unnoticed. Review proposed.json and commit it as approved.json.`,
  );
  const noDelegations =
    "approved.json lists no delegations, so agencies, identity providers and most edits to policies go unnoticed. " +
    'To compare them, see "An earlier approved.json" in README.md.';
  return {
    changes: [...changes].sort((a, b) => +isPromotion(b) - +isPromotion(a)),
    gaps: approved.access ? (exact.blindSpots ?? []) : [...lacking, ...(approved.delegations ? [] : [noDelegations])],
  };

  function isPromotion({ isGain, change, field, kind, id }: Change): boolean {
    const isAdmin = kind ? today.delegations?.some((one) => one.id === id && one.isAdmin) : administrators.has(id);
    return isGain && (field === "isAdmin" || (change === "added" && !!isAdmin));
  }
}
