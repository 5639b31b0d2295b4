import { Option } from 'clipanion';
import type { RemoveResult } from '../api/worktree.ts';
import { HookedCommand } from '../cli/base-command.ts';
import { pickWorktreesToRemove } from '../terminal/picker/picker.ts';
import { removeWorktrees } from '../worktree/remove/remove.ts';

export default class RemoveCommand extends HookedCommand<RemoveResult> {
  static override rest = ['branch'];
  static override usage = HookedCommand.Usage({
    description: 'Remove worktrees, without committing',
    details: `
      Each directory goes to the trash with its ignored files, and \`git worktree-undo\` can bring it back for as many days
      as the \`keepDays\` setting says. Only directories that a build makes again, such as \`node_modules\`, are deleted at
      once. If you name no branch, a picker opens.

      Without \`--force\`, the command refuses a worktree that has uncommitted work or a running agent, and does not delete a
      branch that is unmerged. It never removes the main worktree, the default branch or a locked worktree.`,
    examples: [
      ['Remove a worktree and keep its branch', 'git worktree-remove login'],
      ['Throw an experiment away', 'git worktree-remove --force --delete-branch docs'],
    ],
  });

  force = Option.Boolean('-f,--force', false, { description: 'Remove uncommitted and unmerged work too' });
  deleteBranch = Option.Boolean('-d,--delete-branch', false, { description: 'Delete the branch too' });
  branches = Option.Rest();

  async run(): Promise<RemoveResult> {
    const context = await this.open();
    const names = this.branches.length > 0 ? this.branches : await pickWorktreesToRemove(context);
    const result = await removeWorktrees(context, names, { force: this.force, deleteBranch: this.deleteBranch });
    if (result.failed.length > 0) this.exitStatus = 1;
    this.carryOnIn(result.path);
    return result;
  }
}
