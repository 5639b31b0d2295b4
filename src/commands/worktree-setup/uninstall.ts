import type { UninstallResult } from '../../api/setup.ts';
import { BaseCommand } from '../../cli/base-command.ts';
import { listed, strong } from '../../core/text.ts';
import { uninstall } from '../../setup/uninstall.ts';

export default class UninstallCommand extends BaseCommand<UninstallResult> {
  static override paths = [['uninstall']];
  static override usage = BaseCommand.Usage({
    description: 'Take out all that git worktree-setup added',
    details: `
      Removes the shell integration, the aliases, the agents' hooks and skills, the lines for tmux and the settings
      that were brought over from Worktrunk. In each repository where these commands have been used, it removes the
      commit hook, and a project file or skills that have been neither edited nor committed.

      Worktrees, branches, the trash and the settings that you wrote all stay. Run this before you remove the package.`,
    examples: [['Take it all out', 'git worktree-setup uninstall']],
  });

  async run(): Promise<UninstallResult> {
    const { report } = this;
    const result = await uninstall(this.invocation);
    for (const { part, places } of result.removed)
      report.done(`Removed the ${strong(part)} set-up: ${listed(places, 3)}`);
    for (const { message, hint } of result.failed) report.warn(message, hint);
    if (result.failed.length > 0) this.exitStatus = 1;
    else {
      if (result.removed.length === 0) report.info('There is nothing to take out');
      report.hint('To remove the package too, run npm uninstall -g git-worktree-llm');
    }
    return result;
  }
}
