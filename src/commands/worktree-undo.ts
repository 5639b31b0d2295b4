import { Option } from 'clipanion';
import type { UndoResult } from '../api/worktree.ts';
import { HookedCommand } from '../cli/command.ts';
import { undo } from '../worktree/undo/undo.ts';

export default class UndoCommand extends HookedCommand<UndoResult> {
  static override usage = HookedCommand.Usage({
    description: 'Reverse a create, finish, merge, remove, clean, sync, move or commit-llm',
    details: `
      It takes the last operation, the last one of the named branch, or the one with that id in \`git worktree-log\`.
      Inside a linked worktree, it looks only at that branch's. Run again, it takes the one before.

      Branches go back, and a worktree returns to its old path with every file as it was: staged, unstaged, untracked
      or ignored. It never discards later work and never rewinds pushed commits. There it restores what it safely can,
      and says what it left and why. The exit status is 1 if it could restore nothing.`,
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
