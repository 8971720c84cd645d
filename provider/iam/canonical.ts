// One spelling for what a server stores. Fingerprints are digests of it, so its output never changes.
import { compareText } from "./text";

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/**
 * JSON without white space, with sorted keys, and without the keys whose value is null. `isSet` says by its key whether
 * a list is sorted and loses its repeats.
 */
export function canonicalJson(value: unknown, isSet: (key: string) => boolean = () => false, key = ""): string {
  if (Array.isArray(value)) {
    const items = value.map((item) => canonicalJson(item, isSet));
    return `[${(isSet(key) ? sortedSet(items) : items).join(",")}]`;
  }
  if (!isObject(value)) return JSON.stringify(value ?? null);
  const members = Object.keys(value)
    .filter((name) => value[name] != null)
    .sort(compareText)
    .map((name) => `${JSON.stringify(name)}:${canonicalJson(value[name], isSet, name)}`);
  return `{${members.join(",")}}`;
}

export const sortedSet = (texts: string[]): string[] => [...new Set(texts)].sort(compareText);

/** One item for each key, in an order that does not depend on the server's. */
export function sortedSetBy<Item>(items: Item[], keyOf: (item: Item) => string): Item[] {
  const byKey = new Map(items.map((item) => [keyOf(item), item]));
  return sortedSet([...byKey.keys()]).map((key) => byKey.get(key)!);
}

/** Undefined if the text is not JSON. */
export function jsonIn(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
