import pLimit from 'p-limit';
import { os } from './builtins.ts';

/** Maps in order, with about one task a core under way. */
export function mapInParallel<T, R>(
  items: readonly T[],
  task: (item: T) => Promise<R>,
  most = os().availableParallelism() + 1,
): Promise<R[]> {
  return pLimit(most).map(items, task);
}
