import { Option } from 'clipanion';
import type { UndoResult } from '../api/worktree.ts';
import { HookedCommand } from '../cli/base-command.ts';
import { undo } from '../worktree/undo/undo.ts';

export default class UndoCommand extends HookedCommand<UndoResult> {
  static override usage = HookedCommand.Usage({
    description: 'Take back the last merge, removal or other operation',
    details: `
      This command reverses the last create, finish, merge, remove, clean, sync, move or \`git commit-llm\`. Run it again
      to reverse the one before. To choose an operation, name its branch, or give its id from \`git worktree-log\`. In a
      linked worktree, it looks only at the operations on that worktree's branch and at those that were typed there.

      Branches go back, and a worktree returns to its old path with its staged, unstaged, untracked and ignored files.
      Undo never discards later work or takes back pushed commits. Where those are in the way, it restores what it
      safely can, and says what it left. The exit status is 1 if it could restore nothing.`,
    examples: [
      ['Take back the last operation', 'git worktree-undo'],
      ["Take back a branch's last operation", 'git worktree-undo login'],
    ],
  });

  subject = Option.String({ name: 'branch|id', required: false });

  async run(): Promise<UndoResult> {
    const result = await undo(await this.open(), this.subject);
    this.carryOnIn(result.path);
    return result;
  }
}
