import type { MoveResult } from '../../api/worktree.ts';
import type { Context } from '../../context/context.ts';
import { isInside } from '../../core/files.ts';

/** Completes the JSON document of a move. Its `path` follows the current directory, if that has moved. */
export function moveResult({ host: { cwd } }: Context, result: Partial<MoveResult>): MoveResult {
  const around = result.dry_run ? undefined : result.moved?.find(({ old_path }) => old_path && isInside(cwd, old_path));
  const path = around ? `${around.path}${cwd.slice(around.old_path?.length)}` : cwd;
  return { dry_run: false, moved: [], repaired: [], failed: [], path, ...result };
}
