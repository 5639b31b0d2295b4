// Adds a linked worktree, and checks its files out.

import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { Failure } from '../../core/failure.ts';
import { statOf } from '../../core/files.ts';
import { strong } from '../../core/text.ts';
import { isExecutable } from '../../platform/run/find-program.ts';
import { runProcess } from '../../platform/run/run-program.ts';
import { hooksDirectory } from '../config/hooks-directory.ts';
import type { GitConfig } from '../config/read-config.ts';
import type { Repository } from '../repository.ts';
import type { Git, Sha } from '../run.ts';
import { untrackedCacheSettings } from './untracked-cache.ts';
import type { WorktreeDirectories } from './worktrees.ts';

/**
 * The worktree is locked with `reason` from its first moment, so that a half-made worktree can be recognised. An
 * `empty` worktree gets its files from `fillWorktree`. The sparse patterns come from the worktree that `git` runs in.
 */
export async function addWorktree(
  git: Git,
  config: GitConfig,
  { path, branch, reason, empty }: { path: string; branch: string; reason: string; empty: boolean },
): Promise<void> {
  const flags = ['--quiet', '--lock', `--reason=${reason}`, ...(empty ? ['--no-checkout'] : [])];
  await git.run(['worktree', 'add', ...flags, '--', path, branch], { config: checkoutSettings(config) });
}

/** The checkout that `git worktree add` makes, for an empty worktree. `index` replaces the worktree's own index. */
export async function fillWorktree(repo: Repository, worktree: WorktreeDirectories, index?: string): Promise<void> {
  await repo.at(worktree).run(['reset', '--hard', '--no-recurse-submodules', '--quiet'], {
    config: checkoutSettings(repo.config),
    env: { GIT_INDEX_FILE: index },
  });
}

/** Runs the `post-checkout` hook, as `git worktree add` does last. */
export async function runPostCheckout(
  { git, host }: Repository,
  { path }: WorktreeDirectories,
  commit: Sha,
): Promise<void> {
  // `git hook run` would look for a relative core.hooksPath in the new worktree, which `git worktree add` does not.
  const hook = join(await hooksDirectory(git), 'post-checkout');
  if (!isExecutable(hook)) return;
  const args = ['0'.repeat(commit.length), commit, '1'];
  const { status, stdout, stderr } = await runProcess(host, hook, args, { cwd: path });
  if (status === 0) return;
  const hint = 'Fix what it reports, then run the same command again';
  throw new Failure('git_failed', `Git's ${strong('post-checkout')} hook failed\n${stdout}${stderr}`.trim(), { hint });
}

/** Each setting is used only where the user has made no choice. Zero workers means one for each core. */
function checkoutSettings(config: GitConfig): string[] {
  const workers = config.get('checkout.workers') === undefined ? ['checkout.workers=0'] : [];
  return [...workers, ...untrackedCacheSettings(config)];
}

export function unlockWorktree({ gitDir }: Pick<WorktreeDirectories, 'gitDir'>): void {
  rmSync(join(gitDir, 'locked'), { force: true });
}

/** Whether the checkout has finished: git writes the index only after the last file. */
export function isFilled({ gitDir }: Pick<WorktreeDirectories, 'gitDir'>): boolean {
  return statOf(join(gitDir, 'index')) !== undefined;
}
