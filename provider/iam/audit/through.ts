// How `through` names the routes by which someone administers. Approvals without a fingerprint store these names.
import { mapConcurrently } from "../client/concurrency";
import type { Directory, Rights } from "../directory/directory";
import { compareText, digest } from "../text";

export interface Route {
  kind: "group" | "role" | "mapping";
  /** The first is the one that people know. */
  names: string[];
  /** For a mapping: it says only who gets a group, which is a route of its own. */
  isToGroup?: boolean;
}

export const formatRoute = ({ kind, names }: Route): string => `${kind}:${names[0]}`;
const isBare = (entry: string): boolean => !/^(group|role|mapping):/.test(entry);

export function routesOf({ assignments, adminGroup, reasons = [] }: Rights): Route[] {
  const routes = assignments
    .filter(({ makesAdmin }) => makesAdmin !== undefined)
    .map(({ role: { group, name, displayName = name } }): Route =>
      group === undefined ? { kind: "role", names: [displayName, name] } : { kind: "group", names: [group] },
    );
  if (adminGroup) routes.push({ kind: "group", names: [adminGroup] });
  for (const { terms, group } of reasons.filter(({ makesAdmin }) => makesAdmin)) {
    if (group !== undefined) routes.push({ kind: "group", names: [group] });
    routes.push({ kind: "mapping", names: [digest(terms).slice(0, 16)], isToGroup: group !== undefined });
  }
  const distinct = new Map(routes.map((route) => [formatRoute(route), route]));
  return [...distinct].sort(([a], [b]) => compareText(a, b)).map(([, route]) => route);
}

/** A bare name, without its kind, stands for nothing if it is among the `ambiguous`. */
export function isNamed({ kind, names, isToGroup }: Route, through: string[], ambiguous: string[]): boolean {
  // An approval that names no mapping is for its groups, whoever at the provider gets them.
  if (isToGroup && !through.some((entry) => entry.startsWith("mapping:"))) return true;
  return through.some((entry) =>
    isBare(entry)
      ? names.includes(entry) && !ambiguous.includes(entry)
      : names.some((name) => entry === `${kind}:${name}`),
  );
}

/** The bare names among `entries` that both a group and a role have. */
export async function ambiguousAmong({ groups, roles }: Directory, entries: string[]): Promise<string[]> {
  const bare = [...new Set(entries.filter(isBare))];
  if (bare.length === 0) return [];
  const roleNames = await roles.names();
  const found = await mapConcurrently(
    bare.filter((name) => roleNames.includes(name)),
    async (name) => ((await groups.list({ name })).some((group) => group.name === name) ? [name] : []),
  );
  return found.flat();
}
