import { isRecord } from "../schema/validate";

export type Mapping = Record<string, unknown>;

export function overlay(below: unknown, above: unknown): unknown {
  if (!isRecord(below) || !isRecord(above)) return above || below;
  const keys = new Set([...Object.keys(below), ...Object.keys(above)]);
  return Object.fromEntries([...keys].map((key) => [key, overlay(below[key], above[key])]));
}

/** OpenStack's tools take `auth-url` for `auth_url`. */
export function valueAt(entry: unknown, path: string): unknown {
  let value = entry;
  for (const key of path.split(".")) {
    const mapping = value as Mapping | undefined;
    value = typeof value === "object" ? (mapping?.[key] ?? mapping?.[key.replaceAll("_", "-")]) : undefined;
  }
  return value;
}

export function textAt(entry: unknown, path: string): string | undefined {
  const value = valueAt(entry, path);
  return typeof value === "string" ? value : undefined;
}

/** A list, which may also be written as text with commas. */
export function listAt(entry: unknown, path: string): unknown[] {
  const value = valueAt(entry, path);
  return Array.isArray(value) ? value : typeof value === "string" ? value.split(",") : [];
}
