import { isRecord } from "../schema/validate";

export type Mapping = Record<string, unknown>;

export function overlay(below: unknown, above: unknown): unknown {
  if (!isRecord(below) || !isRecord(above)) return above || below;
  const keys = new Set([...Object.keys(below), ...Object.keys(above)]);
  return Object.fromEntries([...keys].map((key) => [key, overlay(below[key], above[key])]));
}

/** OpenStack's tools take `auth-url` for `auth_url`. */
export function textAt(entry: unknown, path: string): string | undefined {
  let value = entry;
  for (const key of path.split(".")) {
    const mapping = value as Mapping | undefined;
    value = typeof value === "object" ? (mapping?.[key] ?? mapping?.[key.replaceAll("_", "-")]) : undefined;
  }
  return typeof value === "string" ? value : undefined;
}
