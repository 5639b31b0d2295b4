import { Option } from 'clipanion';
import type { EnterResult } from '../api/worktree.ts';
import { executeOption, SwitchingCommand } from '../cli/switching-command.ts';
import { pickWorktree } from '../terminal/picker/picker.ts';
import { enterWorktree } from '../worktree/create/switch-or-create.ts';

export default class SwitchCommand extends SwitchingCommand<EnterResult> {
  static override usage = SwitchingCommand.Usage({
    description: "Go to an existing branch's worktree",
    details: `
      The branch may also be \`-\` (the previous one), \`^\` (the default branch), \`@\` (the current one), a worktree's
      path, \`pr:N\`, \`mr:N\` or a pull request's URL. With none, a picker opens.

      The path is printed, unless the shell integration has taken you there.`,
    examples: [
      ['Go to a worktree', 'git worktree-switch login'],
      ['Go back', 'git worktree-switch -'],
      ['Go to the default branch, in any shell or script', 'cd "$(git worktree-switch ^)"'],
    ],
  });
  static override passthrough = 'arguments';

  fetch = Option.Boolean('--fetch', false, { description: 'Fetch first, to find a branch that was just pushed' });
  prs = Option.Boolean('--prs', false, { description: 'Offer the open pull requests in the picker too' });
  command = executeOption();
  branch = Option.String({ name: 'branch', required: false });

  async run(): Promise<EnterResult> {
    const context = await this.open(this.branch === undefined ? 'read' : 'instant');
    const { name, create } =
      this.branch === undefined
        ? await pickWorktree(context, { pullRequests: this.prs })
        : { name: this.branch, create: false };
    return this.arrive(
      context,
      await enterWorktree(context, { branch: name, create, fetch: this.fetch }),
      this.command,
    );
  }
}
