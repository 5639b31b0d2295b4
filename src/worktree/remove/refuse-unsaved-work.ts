// The checks before a removal: uncommitted work, commits that exist nowhere else, and agents at work.
import { join } from 'node:path';
import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { statOf } from '../../core/files.ts';
import { listed, shellQuote, strong } from '../../core/text.ts';
import { hasCommitsOnNoBranch } from '../../git/history/found-nowhere-else.ts';
import { pathsOf, readStatus, type StatusEntry } from '../../git/index/status.ts';
import { uncommittedWork } from '../../git/index/uncommitted-work.ts';
import type { Repository } from '../../git/repository.ts';
import { saveSubmoduleCommits } from '../../git/submodules/git-dirs.ts';
import { isFilled } from '../../git/worktrees/add.ts';
import { nameOf, type Worktree } from '../../git/worktrees/worktrees.ts';
import { changedMeanwhile, halfMadeBranch, refuseOtherAgents, requireSettled } from '../guards.ts';
import { protectionOf } from './protected-worktrees.ts';

export interface Overrides {
  /** Remove the worktree even if it has uncommitted work. */
  force?: boolean;
  /** Remove the worktree even if an agent is working there. `force` implies this. */
  despiteAgents?: boolean;
}

export interface CheckedWorktree {
  /** The worktree as it is now. */
  worktree: Worktree;
  /** Includes the ignored files. */
  status: StatusEntry[];
}

const WITH_FORCE = 'With --force it goes to the trash.';

/** Throws what would stop the removal. Commits that only the worktree's submodules have are saved where possible. */
export async function requireRemovable(
  context: Context,
  before: Worktree,
  { force = false, despiteAgents = force }: Overrides,
): Promise<CheckedWorktree> {
  const { repo } = context;
  const worktree = await repo.reread(before);
  if (!statOf(worktree.gitDir) || worktree.branch !== before.branch) throw changedMeanwhile(before);
  // Git reads the files while the other checks run. A failure surfaces where the status is awaited.
  const reading = statusOf(repo, worktree);
  reading.catch(() => {});
  const protection = await protectionOf(repo, worktree);
  if (protection) throw protection;
  if (!despiteAgents) refuseOtherAgents(context, worktree);

  if (force) {
    // Even a worktree that is too broken for git to read is removed.
    const status = await reading.catch(() => []);
    await saveSubmoduleCommits(repo, worktree.gitDir);
    return { worktree, status };
  }
  if (worktree.paused && hasFiles(worktree)) requireSettled(worktree);
  const status = await reading;
  await refuseUncommittedWork(repo, worktree, status);
  await refuseDetachedCommits(repo, worktree);
  refuseUnsavedSubmodules(worktree, await saveSubmoduleCommits(repo, worktree.gitDir));
  return { worktree, status };
}

function hasFiles(worktree: Worktree): boolean {
  return !worktree.missing && (!halfMadeBranch(worktree) || isFilled(worktree));
}

async function statusOf(repo: Repository, worktree: Worktree): Promise<StatusEntry[]> {
  return hasFiles(worktree) ? readStatus(repo.at(worktree), { ignored: true }) : [];
}

async function refuseUncommittedWork(repo: Repository, worktree: Worktree, status: StatusEntry[]): Promise<void> {
  const files = pathsOf(await uncommittedWork(repo, worktree, status));
  if (files.length === 0) return;
  const name = nameOf(worktree);
  const areRepositories = files.every((file) => statOf(join(worktree.path, file, '.git')));
  const hint = areRepositories
    ? `That is a repository of its own. Commit there, move it or ignore it. To put it in the trash, run git worktree-remove --force ${shellQuote(name)}`
    : `${WITH_FORCE} To commit it instead, run git worktree-finish ${shellQuote(name)}`;
  throw new Failure('dirty', `${strong(name)} has uncommitted work: ${listed(files)}`, { hint, files });
}

async function refuseDetachedCommits(repo: Repository, worktree: Worktree): Promise<void> {
  if (!(await hasCommitsOnNoBranch(repo.git, worktree))) return;
  const hint = `${WITH_FORCE} To keep the commits, run git branch <name> ${worktree.head}`;
  throw new Failure('unmerged', `${strong(nameOf(worktree))} has commits that are on no branch`, { hint });
}

function refuseUnsavedSubmodules(worktree: Worktree, unsaved: string[]): void {
  if (unsaved.length === 0) return;
  const message = `${strong(nameOf(worktree))} has commits that exist nowhere else, in the submodule ${listed(unsaved)}`;
  throw new Failure('unmerged', message, { hint: `Push them first. ${WITH_FORCE}` });
}
