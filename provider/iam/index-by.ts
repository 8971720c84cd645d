/** The items by a key that they may lack. */
export function indexBy<Item>(items: Item[], keyOf: (item: Item) => string | undefined): Map<string, Item[]> {
  const index = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (key === undefined) continue;
    if (!index.has(key)) index.set(key, []);
    index.get(key)!.push(item);
  }
  return index;
}
