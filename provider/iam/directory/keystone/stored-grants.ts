// Grants as they are stored. Fingerprints are made from what this file returns, so that never changes.
// It is apart from assignments.ts, which works out what a token holds and may learn to do that better.
import { compareText } from "../../text";
import type { Grant, Named, StoredRole } from "../access";
import type { Grant as GrantRow } from "./grants";

/** The rules of inference: what each role implies directly, by its id. */
export type Inferences = ReadonlyMap<string, Named[]>;

export function storedRole({ id, name }: Named, inferences: Inferences): StoredRole {
  const found = new Map([[id, name]]);
  for (const prior of found.keys()) for (const one of inferences.get(prior) ?? []) found.set(one.id, one.name);
  found.delete(id);
  return { id, name, implies: [...found].sort(([a], [b]) => compareText(a, b)).map(([id, name]) => ({ id, name })) };
}

/**
 * A fingerprint covers a grant that leads to any role called `admin`, or to one called `manager` on a domain or the
 * system. That is more than administers, so that a better judgement of who does moves no fingerprint.
 */
export function grantOf(role: StoredRole, scope: Grant["scope"], target?: Named): Grant {
  const names = [role, ...(role.implies ?? [])].map(({ name }) => name.toLowerCase());
  const isCovered =
    names.includes("admin") || (names.includes("manager") && (scope === "domain" || scope === "system"));
  return { role, scope, ...(target && { target }), isCovered };
}

/** `projectName` tells namesakes apart. */
export function storedGrant({ scope }: GrantRow, role: StoredRole, projectName: string | undefined): Grant {
  const { domain, project, "OS-INHERIT:inherited_to": isInherited } = scope;
  if (domain) return grantOf(role, isInherited ? "allProjects" : "domain", { id: domain.id, name: domain.name });
  if (!project) return grantOf(role, "system");
  return grantOf(role, isInherited ? "belowProject" : "project", { id: project.id, name: projectName ?? project.name });
}
