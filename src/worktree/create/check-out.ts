// Registers a new worktree and writes its files.
import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { removeTree } from '../../core/files.ts';
import { strong } from '../../core/text.ts';
import { gitDirOf } from '../../git/discovery.ts';
import type { Repository } from '../../git/repository.ts';
import type { Git } from '../../git/run.ts';
import { addWorktree, fillWorktree, runPostCheckout } from '../../git/worktrees/add.ts';
import { copyGitCryptKeys, findGitCryptKeys } from '../../git/worktrees/git-crypt.ts';
import { adoptSpare } from '../../git/worktrees/spare-checkout.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { baseOf } from '../../state/records.ts';
import { creationLock } from '../guards.ts';
import type { BranchPlan } from './branch-plan.ts';
import { startRefillingSpares, takeSpare } from './spare-checkouts.ts';

/** `path` is an empty directory. The worktree stays locked with `creationLock` until `completeWorktree` unlocks it. */
export async function checkOut(context: Context, { branch, tip }: BranchPlan, path: string): Promise<Worktree> {
  const { repo, settings } = context;
  const usesSpares = settings.get('spare') >= 1;
  const spare = usesSpares ? await takeSpare(context, tip, path) : undefined;
  const keys = findGitCryptKeys(repo);
  // A spare's files and git-crypt's keys must be put in place after git has added the worktree, before any checkout.
  const empty = spare !== undefined || keys !== undefined;
  try {
    await addWorktree(await gitWithSparsePatterns(repo, branch), repo.config, {
      path,
      branch,
      reason: creationLock(branch),
      empty,
    });
    const worktree = await readAdded(repo, path);
    if (keys) copyGitCryptKeys(keys, worktree.gitDir);
    if (empty) {
      await (spare ? adoptSpare(repo, spare, worktree) : fillWorktree(repo, worktree));
      await runPostCheckout(repo, worktree, tip);
    }
    if (usesSpares) startRefillingSpares(context, tip, path);
    return worktree;
  } finally {
    if (spare) removeTree(spare);
  }
}

/**
 * Where to run `git worktree add`. A new worktree inherits the sparse patterns of the worktree that git runs in, and
 * should get those of its base's worktree.
 */
async function gitWithSparsePatterns(repo: Repository, branch: string): Promise<Git> {
  if (!repo.config.isTrue('extensions.worktreeConfig')) return repo.git;
  const ofBase = await repo.worktreeOf(await baseOf(repo, branch));
  return ofBase && !ofBase.missing ? repo.at(ofBase) : repo.git;
}

function readAdded(repo: Repository, path: string): Promise<Worktree> {
  const gitDir = gitDirOf(path);
  if (!gitDir) throw new Failure('no_worktree', `${strong(path)} has gone`, { hint: 'Run the same command again' });
  return repo.reread({ path, gitDir, isMain: false, missing: false });
}
