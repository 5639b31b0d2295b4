import { Option } from 'clipanion';
import type { WorkspaceMergeResult } from '../../api/workspace.ts';
import { nonEmpty } from '../../cli/arguments/values.ts';
import { HookedCommand } from '../../cli/base-command.ts';
import { mergeEverywhere } from '../../workspace/branches/merge.ts';

export default class WorkspaceMergeCommand extends HookedCommand<WorkspaceMergeResult> {
  static override paths = [['merge']];
  static override usage = HookedCommand.Usage({
    description: 'Merge a branch in every repository, after checking them all',
    details: `
      First every repository is checked for conflicts, uncommitted work included. Then each commits, rebases and runs
      its \`pre-merge\` hooks. Only when all have passed do they land, in the order of \`workspace.yaml\`.
      The exit status is 3 if only conflicts stood in the way.`,
    examples: [['Land a task everywhere', 'git worktree-workspace merge feature']],
  });

  squash = Option.Boolean('--squash', { description: 'Land one commit in each repository' });
  noFastForward = Option.Boolean('--no-ff', { description: 'Add a merge commit after each rebase' });
  message = Option.String('-m,--message', { description: '<message> As for git worktree-merge, in each repository' });
  keep = Option.Boolean('--keep', { description: 'Keep the worktrees' });
  deleteBranch = Option.Boolean('-d,--delete-branch', { description: 'Delete the branches afterwards' });
  push = Option.Boolean('--push', { description: 'Land on each remote too' });
  force = Option.Boolean('-f,--force', { description: 'Go on even though another agent is running in one' });
  branch = Option.String({ name: 'branch' });

  async run(): Promise<WorkspaceMergeResult> {
    const { branch, squash, noFastForward, keep, deleteBranch, push, force } = this;
    const message = nonEmpty('-m', this.message);
    const merged = await mergeEverywhere(this.invocation, {
      branch,
      squash,
      noFastForward,
      message,
      keep,
      deleteBranch,
      push,
      force,
    });
    const codes = merged.failures.map(({ error }) => error.code);
    if (codes.length > 0) this.exitStatus = codes.every((code) => code === 'conflict') ? 3 : 1;
    this.carryOnIn(merged.path);
    return merged;
  }
}
