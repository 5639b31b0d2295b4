import { Option } from 'clipanion';
import type { FinishResult } from '../api/worktree.ts';
import { nonEmpty } from '../cli/arguments/values.ts';
import { HookedCommand } from '../cli/base-command.ts';
import { finishWorktree } from '../worktree/finish.ts';

export default class FinishCommand extends HookedCommand<FinishResult> {
  static override usage = HookedCommand.Usage({
    description: 'Commit and remove a worktree, and keep its branch',
    details: `
      Everything that is left is committed with a written message, untracked files too. If the branch is checked out in the
      main worktree, that worktree is not removed, but switches to the branch's base.

      A push never erases a teammate's commits: they are taken in, or they stop the command. \`git worktree-undo\` reverses
      everything but a push.`,
    examples: [
      ['Put the current worktree away for later', 'git worktree-finish'],
      ['Hand a branch over for review', 'git worktree-finish login --pr'],
    ],
  });

  message = Option.String('-m,--message', {
    description: '<message> Use this commit message instead of a written one',
  });
  push = Option.Boolean('--push', false, { description: 'Push the branch' });
  pullRequest = Option.Boolean('--pr', false, {
    description: 'Push, and open a pull request with a written title and body',
  });
  force = Option.Boolean('-f,--force', false, { description: 'Go on even though another agent is running there' });
  branch = Option.String({ name: 'branch', required: false });

  async run(): Promise<FinishResult> {
    const { branch, push, pullRequest, force } = this;
    const message = nonEmpty('-m', this.message);
    const result = await finishWorktree(await this.open(), { branch, message, push, pullRequest, force });
    this.carryOnIn(result.path);
    return result;
  }
}
