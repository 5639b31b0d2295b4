import { Option } from 'clipanion';
import type { WorkspaceRemoveResult } from '../../api/workspace.ts';
import { HookedCommand } from '../../cli/base-command.ts';
import { removeEverywhere } from '../../workspace/branches/remove.ts';

export default class WorkspaceRemoveCommand extends HookedCommand<WorkspaceRemoveResult> {
  static override paths = [['remove']];
  static override usage = HookedCommand.Usage({
    description: "Remove a branch's worktree from every repository",
    details: `
      This runs \`git worktree-remove\` in each repository, so a worktree with uncommitted work stays. To bring a
      worktree back, run \`git worktree-undo\` in its repository.`,
    examples: [['Throw a task away', 'git worktree-workspace remove --force --delete-branch feature']],
  });

  force = Option.Boolean('-f,--force', false, { description: 'Remove uncommitted and unmerged work too' });
  deleteBranch = Option.Boolean('-d,--delete-branch', false, { description: 'Delete the branches too' });
  branch = Option.String({ name: 'branch' });

  async run(): Promise<WorkspaceRemoveResult> {
    const { branch, force, deleteBranch } = this;
    const removed = await removeEverywhere(this.invocation, branch, { force, deleteBranch });
    if (removed.failures.length > 0) this.exitStatus = 1;
    this.carryOnIn(removed.path);
    return removed;
  }
}
