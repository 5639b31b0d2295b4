import { Option } from 'clipanion';
import type { EnterResult } from '../api/worktree.ts';
import { CreatingCommand, executeOption } from '../cli/switching-command.ts';
import { enterWorktree } from '../worktree/create/switch-or-create.ts';

export default class CreateCommand extends CreatingCommand<EnterResult> {
  static override usage = CreatingCommand.Usage({
    description: 'Make a branch and its worktree, and go there',
    details: `
      A new branch starts from the default branch or from \`--base\`, and will later merge into that branch. If only a
      remote has the name, a local branch is made that tracks it. The worktree goes to \`.worktrees/<branch>\` in the main
      worktree, or where the \`path\` setting says.

      An existing branch stays on its commit, with one exception: a branch that \`git worktree-merge\` has merged, and that
      has no newer commits, starts afresh from its base. If a step fails, everything that was made is taken back.`,
    examples: [
      ['Start a branch from the default branch', 'git worktree-create login'],
      ['Stack a branch on another', 'git worktree-create login-tests --base login'],
      ['Take the changes that you began here along', 'git worktree-create fix/typo --base @ --carry'],
      ['Run a command there', "git worktree-create docs -x 'git status'"],
    ],
  });
  static override passthrough = 'arguments';

  command = executeOption();
  branch = Option.String({ name: 'branch' });

  async run(): Promise<EnterResult> {
    const options = this.optionsFor(this.branch);
    const context = await this.open();
    return this.arrive(context, await enterWorktree(context, options), this.command);
  }
}
