import { Option } from 'clipanion';
import type { WorktrunkSetupResult } from '../../api/setup.ts';
import { BaseCommand } from '../../cli/base-command.ts';
import { plural, strong } from '../../core/text.ts';
import {
  confirmAndWrite,
  formatPlan,
  importResult,
  planImport,
  warnOfUnimported,
} from '../../setup/worktrunk/import.ts';
import { undoWorktrunkImport } from '../../setup/worktrunk/write-settings.ts';

export default class WorktrunkSetupCommand extends BaseCommand<WorktrunkSetupResult> {
  static override paths = [['from-worktrunk']];
  static override usage = BaseCommand.Usage({
    description: 'Carry your Worktrunk config over into git settings',
    details: `
      This command reads \`~/.config/worktrunk/config.toml\`, or the file that you name. It shows the git settings that
      match your worktree path, commit command, merge defaults, hooks, aliases and per-project entries, names what has
      no match, and asks before it writes them to your global git config. A setting that you have made yourself stays
      as it is, and Worktrunk's files are not changed.

      Running it again replaces what it wrote before. \`--uninstall\` removes the settings that it added and that you
      have not changed since.`,
    examples: [
      ['See the settings', 'git worktree-setup from-worktrunk --print'],
      ['Write them', 'git worktree-setup from-worktrunk'],
    ],
  });

  printOnly = Option.Boolean('--print', false, { description: 'Print the settings as git config, and change nothing' });
  uninstall = Option.Boolean('--uninstall', false, { description: 'Remove the settings again' });
  file = Option.String({ name: 'file', required: false });

  async run(): Promise<WorktrunkSetupResult> {
    const { invocation } = this;
    if (this.uninstall && !this.printOnly) return this.remove();
    const plan = await planImport(invocation, this.file);
    if (this.printOnly) {
      this.print(formatPlan(plan).trimEnd());
      warnOfUnimported(invocation, plan);
    } else await confirmAndWrite(invocation, plan);
    return importResult(plan, this.printOnly ? 'offered' : 'added');
  }

  private async remove(): Promise<WorktrunkSetupResult> {
    const removed = await undoWorktrunkImport(this.host);
    if (removed.length > 0) this.report.done(`Removed ${strong(plural(removed.length, 'setting'))}`);
    else this.report.info('There are no settings from Worktrunk to remove');
    return { settings: removed.map((setting) => ({ ...setting, action: 'removed' })), unmatched: [] };
  }
}
