import { groupBy } from '../../core/group-by.ts';

export interface TreeNode<T> {
  item: T;
  /** For each level below the roots, down to the item's own: whether that level has more items to come. */
  levels: boolean[];
}

/** Puts each item below its parent, and otherwise keeps the order. Parents that form a ring lose no item. */
export function inTreeOrder<T>(items: readonly T[], parentOf: (item: T) => T | undefined): TreeNode<T>[] {
  const children = groupBy(items, parentOf);
  const placed = new Map<T, TreeNode<T>>();
  const place = (item: T, levels: boolean[]): void => {
    if (placed.has(item)) return;
    placed.set(item, { item, levels });
    const below = children.get(item)?.filter((child) => !placed.has(child)) ?? [];
    for (const child of below) place(child, [...levels, child !== below.at(-1)]);
  };
  for (const item of [...(children.get(undefined) ?? []), ...items]) place(item, []);
  return [...placed.values()];
}
