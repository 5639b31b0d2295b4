import { join } from 'node:path';
import { statOf } from '../../core/files.ts';
import type { Git } from '../run.ts';

export async function isShallow(git: Git): Promise<boolean> {
  return (await git.text(['rev-parse', '--is-shallow-repository'])) === 'true';
}

/**
 * A stamp that changes when a shallow clone is deepened, after which cached answers about commits may be wrong.
 * Undefined in a full clone.
 */
export function shallowStamp(commonDir: string): string | undefined {
  const stats = statOf(join(commonDir, 'shallow'));
  return stats && `${stats.size} ${stats.mtimeMs}`;
}
