// A paused rebase, used as a place to try commits out in a worktree while its branch stays where it is.

import { resolveCommit } from '../commits/resolve-commit.ts';
import { pathsOf, readStatus } from '../index/status.ts';
import { type Git, type GitOptions, gitFailure, type Sha } from '../run.ts';
import { REBASE_OPTIONS } from './run-rebase.ts';

export type Replayed = { kind: 'done'; tip: Sha } | { kind: 'conflict' };

export class ScratchRebase {
  private constructor(
    private readonly git: Git,
    private readonly branch: string,
    private readonly tip: Sha,
  ) {}

  /** `tip` is where the checked-out `branch` is. */
  static async start(git: Git, branch: string, tip: Sha): Promise<ScratchRebase> {
    const rebase = new ScratchRebase(git, branch, tip);
    await git.run(['rebase', '--quiet', '--interactive', '--empty=drop', tip], rebase.withTodo([]));
    return rebase;
  }

  /** Checks out `base` with copies of `commits` on top. After a conflict, `base` alone is checked out. */
  async replay(base: Sha, commits: readonly Sha[] = []): Promise<Replayed> {
    const { git } = this;
    await this.setTodo([`reset ${base}`, ...commits.map((commit) => `pick ${commit}`)]);
    const result = await git.run(['rebase', '--continue'], REBASE_OPTIONS);
    if (result.status === 0) return { kind: 'done', tip: (await resolveCommit(git, 'HEAD')) ?? base };
    if (pathsOf(await readStatus(git, { untracked: 'no' }), 'unmerged').length === 0)
      throw gitFailure(['rebase'], result);
    await this.setTodo([`reset ${base}`]);
    await git.run(['rebase', '--skip'], { ...REBASE_OPTIONS, allow: [] });
    return { kind: 'conflict' };
  }

  /**
   * Goes back to the branch, with any edits made meanwhile. If the edits are in the way, returns false and stays
   * paused.
   */
  async end(): Promise<boolean> {
    const checkout = ['checkout', '--quiet', '--no-overwrite-ignore', this.branch, '--'];
    if ((await this.git.run(checkout, { allow: 'any' })).status !== 0) return false;
    await this.git.run(['rebase', '--quit']);
    return true;
  }

  private async setTodo(steps: string[]): Promise<void> {
    await this.git.run(['rebase', '--edit-todo'], this.withTodo(steps));
  }

  /**
   * Options that give the rebase this todo list. A last step is added, so that the branch ends up as it was if someone
   * continues the rebase by hand after a crash.
   */
  private withTodo(steps: string[]): GitOptions {
    const todo = [...steps, 'break', `reset ${this.tip}`].join('\n');
    return {
      once: true,
      config: [...(REBASE_OPTIONS.config ?? []), 'rebase.missingCommitsCheck=ignore'],
      env: { GIT_SEQUENCE_EDITOR: 'echo "$GIT_WORKTREE_LLM_TODO" >', GIT_WORKTREE_LLM_TODO: todo },
    };
  }
}
