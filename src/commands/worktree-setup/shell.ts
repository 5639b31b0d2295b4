import { Option } from 'clipanion';
import type { ShellCodeResult, ShellSetupResult } from '../../api/setup.ts';
import { BaseCommand } from '../../cli/base-command.ts';
import { commandSummaries } from '../../cli/completion/specs.ts';
import { shellQuote, strong } from '../../core/text.ts';
import { shellCode } from '../../setup/assemble-shell-script.ts';
import { chooseShell, installShell, SHELLS, shellsInUse, uninstallShell } from '../../setup/shell.ts';

export default class ShellSetupCommand extends BaseCommand<ShellSetupResult | ShellCodeResult> {
  static override paths = [['shell']];
  static override usage = BaseCommand.Usage({
    description: 'Let the commands move your shell, and complete them with Tab',
    details: `
      Adds three marked lines to the start-up file of bash, zsh, fish or nu (Nushell). With no name, it does so for the
      current shell, and for each other one that has a start-up file. Run it again after an upgrade.

      The code wraps \`git\` in a function, so git aliases move the shell too. It starts no program when the shell
      starts, and no extra one for other git commands.`,
    examples: [
      ['Set up your shells', 'git worktree-setup shell'],
      ['Read the code', 'git worktree-setup shell bash --print'],
      ['Take it out again', 'git worktree-setup shell --uninstall'],
    ],
  });

  printOnly = Option.Boolean('--print', false, { description: 'Print the code, and change nothing' });
  uninstall = Option.Boolean('--uninstall', false, { description: 'Remove the shell integration' });
  shell = Option.String({ name: 'shell', required: false });

  async run(): Promise<ShellSetupResult | ShellCodeResult> {
    if (this.printOnly) return this.printCode();
    return this.uninstall ? this.remove() : this.install();
  }

  private async printCode(): Promise<ShellCodeResult> {
    const shell = chooseShell(this.host, this.shell);
    const code = await shellCode(this.host, shell, commandSummaries(this.host));
    this.print(code.trimEnd());
    return { shell, code };
  }

  private async install(): Promise<ShellSetupResult> {
    const { host, report } = this;
    const chosen = this.shell === undefined ? shellsInUse(host) : [chooseShell(host, this.shell)];
    const commands = commandSummaries(this.host);
    const shells = [];
    for (const name of chosen) {
      const outcome = await installShell(host, name, commands);
      const { shell, path, action } = outcome;
      shells.push(outcome);
      if (action === 'unchanged') report.info(`${strong(shell)} is already set up in ${path}`);
      else report.done(`${action === 'updated' ? 'Updated' : 'Set up'} ${strong(shell)} in ${path}`);
      if (action !== 'unchanged') report.hint(`For a ${shell} that is already open, run source ${shellQuote(path)}`);
    }
    return { shells };
  }

  private remove(): ShellSetupResult {
    const chosen = this.shell === undefined ? SHELLS : [chooseShell(this.host, this.shell)];
    const shells = chosen.map((shell) => uninstallShell(this.host, shell));
    const removed = shells.filter(({ action }) => action === 'removed');
    for (const { path } of removed) this.report.done(`Removed the shell integration from ${strong(path)}`);
    if (removed.length > 0) this.report.hint('Shells that are open keep the integration until they end');
    else this.report.info('The shell integration is not installed');
    return { shells };
  }
}
