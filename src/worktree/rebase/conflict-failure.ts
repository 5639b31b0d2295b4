import { Failure } from '../../core/failure.ts';
import { listed, shellQuote, strong } from '../../core/text.ts';
import type { PausedRebase, RebaseConflict } from './paused-rebase.ts';

/** The error of a merge or a sync that has stopped at a conflict. */
export class ConflictFailure extends Failure {
  readonly paused: PausedRebase;

  constructor({ worktree, paused, files, marked = [] }: Omit<RebaseConflict, 'kind'>) {
    const { command, branch, target } = paused;
    const run = `git worktree-${command}${command === 'merge' ? ` ${shellQuote(branch)}` : ''}`;
    const others = command === 'merge' ? '--resolve asks the agent to, and --abort' : '--abort';
    const hint = `Resolve it in ${shellQuote(worktree.path)} (${others} gives up), then run ${run} --continue`;
    const where = files.length > 0 ? ` in ${strong(listed(files))}` : '';
    const conflict = `${strong(branch)} conflicts with ${target}${where}`;
    const message =
      marked.length > 0 ? `${markersRemain(marked, files)}, so ${branch} still conflicts with ${target}` : conflict;
    super('conflict', `${message}; ${target} is untouched`, { hint, files });
    this.paused = paused;
  }
}

function markersRemain(marked: string[], files: string[]): string {
  const others = files.filter((file) => !marked.includes(file));
  const also = `, and ${strong(listed(others))} ${others.length > 1 ? 'have' : 'has'} not been resolved either`;
  return `Conflict markers remain in ${strong(listed(marked))}${others.length > 0 ? also : ''}`;
}
