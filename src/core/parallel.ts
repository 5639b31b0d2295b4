import { availableParallelism } from 'node:os';
import pLimit from 'p-limit';

/** Runs at most `most` tasks at once, and returns their results in the order of `items`. */
export function mapInParallel<T, R>(
  items: readonly T[],
  task: (item: T) => Promise<R>,
  most = availableParallelism() + 1,
): Promise<R[]> {
  return pLimit(most).map(items, task);
}

/** The items in order, cut into groups of `size`. The last group may be smaller. */
export function inGroupsOf<T>(size: number, items: readonly T[]): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, group) =>
    items.slice(group * size, (group + 1) * size),
  );
}
