import { Option } from 'clipanion';
import type { MoveResult } from '../api/worktree.ts';
import { BaseCommand } from '../cli/base-command.ts';
import { Failure } from '../core/failure.ts';
import { moveAllWorktrees } from '../worktree/move/move-all.ts';
import { renameWorktree } from '../worktree/move/rename-branch.ts';

export default class MoveCommand extends BaseCommand<MoveResult> {
  static override usage = BaseCommand.Usage({
    description: 'Rename a branch, or move the worktrees',
    details: `
      With two names, it renames the first branch to the second. With one, it renames the current branch. The directory,
      its uncommitted work and the branches that are based on it follow.

      \`--all\` renames nothing. It mends the worktrees if the repository itself was moved, and then moves each one to where
      the \`path\` setting says. A worktree where an agent is running is never moved. \`git worktree-undo\` reverses a move.`,
    examples: [
      ['Rename a branch and its directory', 'git worktree-move login sign-in'],
      [
        'See what a new path setting would move',
        "git -c worktree-llm.path='../{{ repo }}.{{ branch | sanitize }}' worktree-move --all --dry-run",
      ],
    ],
  });

  all = Option.Boolean('--all', false, {
    description: 'Mend every worktree, and move it to where the path setting says',
  });
  dryRun = Option.Boolean('-n,--dry-run', false, { description: 'Only show what would move' });
  first = Option.String({ name: 'branch', required: false });
  second = Option.String({ name: 'new-name', required: false });

  async run(): Promise<MoveResult> {
    const [branch, name] = this.second === undefined ? [undefined, this.first] : [this.first, this.second];
    if (this.all === (name !== undefined)) {
      const hint = 'Run git worktree-move [<branch>] <new-name>, or git worktree-move --all';
      throw new Failure('usage', 'Give either a new name or --all', { hint });
    }
    const context = await this.open();
    const result = await (name === undefined
      ? moveAllWorktrees(context, this.dryRun)
      : renameWorktree(context, branch, name, this.dryRun));
    if (result.failed.length > 0) this.exitStatus = 1;
    this.carryOnIn(result.path);
    return result;
  }
}
