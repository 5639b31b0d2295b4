import { Option } from 'clipanion';
import { setUpTmux } from '../../agents/install/tmux.ts';
import type { SetupTmuxResult } from '../../api/agents.ts';
import { BaseCommand } from '../../cli/base-command.ts';

export default class SetupTmuxCommand extends BaseCommand<SetupTmuxResult> {
  static override paths = [['tmux']];

  static override usage = BaseCommand.Usage({
    description: "Add the picker as a popup, and the worktree's state to tmux's status bar",
    details: `
      Adds marked lines to your tmux.conf, and is safe to repeat. It needs tmux 3.2 or newer. The prefix key, then W,
      opens the picker; choosing a worktree goes to its window, or opens one.`,
    examples: [
      ['Set up tmux', 'git worktree-setup tmux'],
      ['Read the lines, to adapt them yourself', 'git worktree-setup tmux --print'],
      ['Take them out again', 'git worktree-setup tmux --uninstall'],
    ],
  });

  printOnly = Option.Boolean('--print', false, { description: 'Print the lines, and change nothing' });
  uninstall = Option.Boolean('--uninstall', false, { description: 'Remove them' });

  async run(): Promise<SetupTmuxResult> {
    const result = setUpTmux(this.invocation, this.printOnly ? 'print' : this.uninstall ? 'uninstall' : 'install');
    if (result.text) this.print(result.text);
    return result;
  }
}
