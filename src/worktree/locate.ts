// Finds what a `<branch>` argument names: a branch, a path, a pull request, or one of `-`, `^` and `@`.
import { resolve } from 'node:path';
import type { Context } from '../context/context.ts';
import { Failure } from '../core/failure.ts';
import { realPath } from '../core/files.ts';
import { nearNames } from '../core/misspellings.ts';
import { listed, shellQuote, strong } from '../core/text.ts';
import { pullRequestBranch } from '../forge/fetch-pull-request.ts';
import { parsePullRequest } from '../forge/parse-pull-request.ts';
import { BranchNames } from '../git/refs/branch-names.ts';
import { isValidBranchName } from '../git/refs/valid-name.ts';
import type { Repository } from '../git/repository.ts';
import { nameOf, type Worktree } from '../git/worktrees/worktrees.ts';
import { readPrevious } from '../state/previous-worktree.ts';

/** What a `<branch>` argument names: a worktree, which may be detached, or a branch that has none and may not exist. */
export type Located = { branch: string | undefined; worktree: Worktree } | { branch: string; worktree: undefined };

export const nameOfLocated = ({ branch, worktree }: Located): string => (worktree ? nameOf(worktree) : branch);

const locatedAt = (worktree: Worktree): Located => ({ branch: worktree.branch, worktree });

/**
 * Reads a branch's name or alias, `-` (previous), `^` (default branch), `@` (current), a worktree's path or a pull
 * request.
 */
export async function locate(context: Context, argument = '@'): Promise<Located> {
  const { repo, host } = context;
  if (argument === '@') return locatedAt(await repo.requireCurrentWorktree());
  if (argument === '-') return locatePrevious(context);

  const pull = parsePullRequest(argument);
  if (pull) return locate(context, await pullRequestBranch(context, pull));

  // Tab completion of a directory leaves a slash.
  const branch = await (argument === '^' ? repo.defaultBranch() : repo.realBranch(argument.replace(/(?<=.)\/+$/, '')));
  const byBranch = await repo.worktreeOf(branch);
  if (byBranch) return locatedAt(byBranch);
  if (branch && !(await repo.branchTip(branch))) {
    const fitsFileSystem = branch.length < 256 || branch.includes('/');
    const path = fitsFileSystem ? realPath(resolve(host.cwd, branch)) : undefined;
    const byPath = await repo.worktreeAt((other) => other === path);
    if (byPath) return locatedAt(byPath);
  }
  requireValidName(branch);
  return { branch, worktree: undefined };
}

/** As `locate`, for a worktree or a local branch that must exist. */
export async function locateExisting(context: Context, argument?: string): Promise<Located> {
  const located = await locate(context, argument);
  if (located.worktree || (await context.repo.branchTip(located.branch))) return located;
  throw await unknownBranch(context, located.branch);
}

/** As `locate`, for a worktree that must be on disk. */
export async function locateWorktree(context: Context, argument?: string): Promise<Worktree> {
  const { branch, worktree } = await locateExisting(context, argument);
  if (worktree?.missing) throw missingWorktree(worktree);
  if (worktree) return worktree;
  const hint = `To make one, run git worktree-switch ${shellQuote(branch)}`;
  throw new Failure('no_worktree', `${strong(branch)} has no worktree`, { hint });
}

/** The directory of the primary worktree, or the repository's own if there is none. No command removes it. */
export async function primaryDirectory(repo: Repository): Promise<string> {
  return (await repo.primaryPath()) ?? repo.root;
}

export function requireValidName(branch: string): void {
  if (isValidBranchName(branch)) return;
  const hint = /\w\s+\w/.test(branch)
    ? `A name has no spaces. If this is a task for an agent, run git worktree-llm -p ${shellQuote(branch)}`
    : 'Choose a name with no spaces, no leading dash and none of ~ ^ : ? * [ \\ ..';
  throw new Failure('invalid_name', `"${strong(branch)}" is not a valid branch name or a worktree's path`, { hint });
}

/** The error suggests similar names: branches with a worktree first, and remote branches last. */
export async function unknownBranch({ repo }: Context, branch: string): Promise<Failure> {
  const names = new BranchNames(repo.host, repo.commonDir);
  const [checkedOut, local, published] = await Promise.all([
    names.inLinkedWorktrees(),
    names.local(),
    names.onRemotes(),
  ]);
  const candidates = [checkedOut, local, published];
  const near = [...new Set(candidates.flatMap((group) => nearNames(branch, group)))].filter((name) => name !== branch);
  const suggestion = near.length > 0 ? `Did you mean ${listed(near.slice(0, 3))}? ` : '';
  const hint = published.includes(branch)
    ? `It is on a remote. To check it out, run git worktree-switch ${shellQuote(branch)}`
    : `${suggestion}To create it, run git worktree-create ${shellQuote(branch)}`;
  return new Failure('unknown_branch', `There is no branch ${strong(branch)}`, { hint });
}

export function missingWorktree({ path, gitDir, unreadable }: Worktree): Failure {
  if (unreadable) {
    const hint = 'Check its owner and permissions, then run the same command again';
    return new Failure('no_worktree', `The worktree at ${strong(path)} cannot be read`, { hint });
  }
  if (path === gitDir) {
    const hint = 'Run git worktree-list there once, then the same command again';
    return new Failure('no_worktree', `Cannot find the main worktree, as its git directory ${path} lies apart`, {
      hint,
    });
  }
  const hint = `If it was moved, go there and run git worktree repair. If it is gone, run git worktree-remove ${shellQuote(path)}`;
  return new Failure('no_worktree', `The worktree at ${strong(path)} is missing`, { hint });
}

async function locatePrevious(context: Context): Promise<Located> {
  const previous = readPrevious(context.repo);
  const worktree = await context.repo.worktreeAt((path) => path === previous?.path);
  if (worktree) return locatedAt(worktree);
  if (previous?.branch) return locateExisting(context, previous.branch);
  throw new Failure('no_worktree', 'There is no previous worktree', {
    hint: 'Name a branch. To see them, run git worktree-list',
  });
}
