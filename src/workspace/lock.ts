import type { Invocation } from '../context/context.ts';
import { fileNameFor } from '../core/ids.ts';
import { withLock } from '../state/lock.ts';
import { userStatePath } from '../state/store.ts';

/** Runs `work` under the lock for the workspace's own files and its clones. */
export function withWorkspaceLock<T>(
  { host, report }: Invocation,
  root: string,
  work: () => T | Promise<T>,
): Promise<T> {
  const onWait = (): void => report.info('Waiting for another command in this workspace');
  return withLock(host, userStatePath(host, 'locks', fileNameFor(root)), work, { onWait });
}
