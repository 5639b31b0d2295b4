// The checks before a removal: uncommitted work, commits that exist nowhere else, and agents at work.
import { join } from 'node:path';
import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { statOf } from '../../core/files.ts';
import { listed, shellQuote, strong } from '../../core/text.ts';
import { isFoundNowhereElse } from '../../git/history/found-nowhere-else.ts';
import { pathsOf, readStatus, type StatusEntry } from '../../git/index/status.ts';
import { uncommittedWork } from '../../git/index/uncommitted-work.ts';
import { saveSubmoduleCommits } from '../../git/submodules/git-dirs.ts';
import { isFilled } from '../../git/worktrees/add.ts';
import { nameOf, type Worktree } from '../../git/worktrees/worktrees.ts';
import { changedMeanwhile, halfMadeBranch, refuseOtherAgents, requireSettled } from '../guards.ts';
import { protectionOf } from './protected-worktrees.ts';

export interface Overrides {
  /** Remove the worktree even if it has uncommitted work. */
  force?: boolean;
  /** Remove the worktree even if an agent is working there. `force` implies this. */
  evict?: boolean;
}

export async function requireRemovable(
  context: Context,
  stale: Worktree,
  { force, evict = force }: Overrides,
): Promise<{ worktree: Worktree; status: StatusEntry[] }> {
  const { repo } = context;
  const worktree = await repo.reread(stale);
  const name = strong(nameOf(worktree));
  if (!statOf(worktree.gitDir) || worktree.branch !== stale.branch) throw changedMeanwhile(stale);
  const protection = await protectionOf(repo, worktree);
  if (protection) throw protection;
  if (!evict) refuseOtherAgents(context, worktree);
  const readable = !worktree.missing && (!halfMadeBranch(worktree) || isFilled(worktree));
  if (readable && !force && worktree.paused) requireSettled(worktree);
  // With `force`, even a worktree that is too broken for git to read is removed.
  const status = readable
    ? await readStatus(repo.at(worktree), { ignored: true }).catch((error) => (force ? [] : Promise.reject(error)))
    : [];
  const files = force ? [] : pathsOf(await uncommittedWork(repo, worktree, status));
  const anyway = 'With --force it goes to the trash.';
  if (files.length > 0) {
    const hint = files.every((file) => statOf(join(worktree.path, file, '.git')))
      ? `That is a repository of its own. Commit there, move it or ignore it. To put it in the trash, run git worktree-remove --force ${shellQuote(nameOf(worktree))}`
      : `${anyway} To commit it instead, run git worktree-finish ${shellQuote(nameOf(worktree))}`;
    throw new Failure('dirty', `${name} has uncommitted work: ${listed(files)}`, { hint, files });
  }
  const { detached, head, gitDir } = worktree;
  if (!force && detached && head && (await isFoundNowhereElse(repo.git, head))) {
    const hint = `${anyway} To keep the commits, run git branch <name> ${head}`;
    throw new Failure('unmerged', `${name} has commits that are on no branch`, { hint });
  }
  const submodules = await saveSubmoduleCommits(repo, gitDir);
  if (submodules.length > 0 && !force) {
    const message = `${name} has commits that exist nowhere else, in the submodule ${listed(submodules)}`;
    throw new Failure('unmerged', message, { hint: `Push them first. ${anyway}` });
  }
  return { worktree, status };
}
