import { join } from 'node:path';
import { statOf } from '../../core/files.ts';
import type { ProcessResult } from '../../platform/run/run-program.ts';
import { pathsOf, readStatus } from '../index/status.ts';
import { type Git, type GitOptions, gitFailure, type Sha } from '../run.ts';

export type Rebase = { kind: 'done' } | { kind: 'conflict'; files: string[] };

/** Overrides the user's settings that would stash their work, move other branches, or hide a conflict. */
export const REBASE_OPTIONS: GitOptions = {
  allow: 'any',
  once: true,
  env: { GIT_EDITOR: 'true' },
  config: ['autoStash', 'autoSquash', 'updateRefs', 'rebaseMerges', 'forkPoint']
    .map((name) => `rebase.${name}=false`)
    .concat('rerere.autoUpdate=false'),
};

/** Replays on `onto` the commits that HEAD has and `upstream` lacks. If it throws, the rebase may still be paused. */
export async function startRebase(git: Git, onto: Sha, upstream: Sha): Promise<Rebase> {
  // Without `--reapply-cherry-picks`, git drops a commit whose patch the target has, even if it was later reverted.
  const flags = ['--quiet', '--merge', '--reapply-cherry-picks', '--empty=drop'];
  return outcome(git, await git.run(['rebase', ...flags, '--onto', onto, upstream], REBASE_OPTIONS));
}

/** Commits what is staged, and goes on. */
export async function continueRebase(git: Git): Promise<Rebase> {
  // The commit is made here, as `git rebase --continue` would strip the lines of the message that start with #.
  if (!(await git.holds(['diff-index', '--cached', '--quiet', 'HEAD', '--']))) {
    await git.run(['commit', '--quiet', '--no-verify', '--cleanup=verbatim', '--reuse-message=REBASE_HEAD']);
  }
  return outcome(git, await git.run(['rebase', '--continue'], REBASE_OPTIONS));
}

/** When a paused rebase stopped for a conflict, in Unix milliseconds; 0 if it was killed instead. */
export function rebaseStoppedAt(gitDir: string): number {
  return statOf(join(gitDir, 'rebase-merge', 'stopped-sha'))?.mtimeMs ?? 0;
}

/**
 * Whether the last thing that moved the branch was the end of a rebase onto `onto`. This reads the reflog's message,
 * which git writes in English in every locale.
 */
export async function wasJustRebased(git: Git, branch: string, onto: Sha): Promise<boolean> {
  const last = await git.text(['log', '--walk-reflogs', '-1', '--format=%gs', `refs/heads/${branch}`, '--'], {
    allow: [128],
  });
  return last.endsWith(`(finish): refs/heads/${branch} onto ${onto}`);
}

/** Whether a merge commit of `base..tip` holds anything that merging its parents again would not give. */
export async function hasEditedMerge(git: Git, base: Sha, tip: Sha): Promise<boolean> {
  const flags = ['--merges', '--remerge-diff', '--format=', '--no-ext-diff', '--no-textconv', '--no-relative'];
  return (await git.text(['log', ...flags, `${base}..${tip}`, '--'])).trim() !== '';
}

/** Writes the commits that HEAD has and `base` lacks as one mailbox, for `git am`. */
export async function exportCommits(git: Git, base: Sha, file: string): Promise<void> {
  const flags = ['--pretty=mboxrd', '--reverse', '--binary', '--no-ext-diff', '--no-textconv', '--no-relative'];
  await git.run(['log', ...flags, '--src-prefix=a/', '--dst-prefix=b/', `--output=${file}`, `${base}..HEAD`, '--']);
}

/** Discards every uncommitted change to a tracked file. */
export async function abortRebase(git: Git): Promise<void> {
  const result = await git.run(['rebase', '--abort'], { allow: 'any' });
  if (result.status === 0) return;
  // Git cannot abort a rebase whose state files a full disk cut short. If HEAD is still on the branch, that rebase had
  // not begun.
  if (!(await git.holds(['symbolic-ref', '--quiet', 'HEAD']))) throw gitFailure(['rebase'], result);
  await git.run(['rebase', '--quit']);
}

async function outcome(git: Git, result: ProcessResult): Promise<Rebase> {
  if (result.status === 0) return { kind: 'done' };
  const files = pathsOf(await readStatus(git, { untracked: 'no' }), 'unmerged');
  if (files.length === 0) throw gitFailure(['rebase'], result);
  return { kind: 'conflict', files };
}
