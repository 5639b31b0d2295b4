// `--carry`: copies the current worktree's uncommitted changes into a new worktree.
import { join } from 'node:path';
import type { Context } from '../../context/context.ts';
import { Failure, tolerate } from '../../core/failure.ts';
import { statOf } from '../../core/files.ts';
import { digest } from '../../core/ids.ts';
import { withScratchDirectory } from '../../core/scratch.ts';
import { shellQuote, strong } from '../../core/text.ts';
import { readStatus } from '../../git/index/status.ts';
import type { Repository } from '../../git/repository.ts';
import { copyChanges } from '../../git/worktrees/copy-changes.ts';
import { nameOf, type Worktree } from '../../git/worktrees/worktrees.ts';

export async function carryChanges({ repo, report }: Context, from: Worktree, to: Worktree): Promise<void> {
  try {
    await withScratchDirectory((scratch) => copyChanges(repo.at(from), repo.at(to), scratch));
    report.done(`Copied the uncommitted changes of ${strong(nameOf(from))}`);
  } catch (error) {
    const message = `The changes in ${strong(nameOf(from))} do not apply to ${nameOf(to)}, so nothing was made`;
    const hint = `Start a new branch where they were made, with --base ${shellQuote(from.branch ?? '@')}`;
    throw new Failure('carry_failed', `${message}\n${tolerate(error).message}`, { hint });
  }
}

/** Changes whenever a worktree's uncommitted work does. */
export async function fingerprintOfChanges(repo: Repository, worktree: Worktree): Promise<string> {
  const status = await readStatus(repo.at(worktree), { untracked: 'all' });
  return digest(JSON.stringify(status.map((entry) => [entry, statOf(join(worktree.path, entry.path))?.ctimeMs])));
}
