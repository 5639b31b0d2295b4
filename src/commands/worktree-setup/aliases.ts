import { Option } from 'clipanion';
import type { AliasSetupResult } from '../../api/setup.ts';
import { BaseCommand } from '../../cli/base-command.ts';
import { plural, strong } from '../../core/text.ts';
import { ALIASES, installAliases, uninstallAliases } from '../../setup/git-aliases.ts';

export default class AliasesSetupCommand extends BaseCommand<AliasSetupResult> {
  static override paths = [['aliases']];
  static override usage = BaseCommand.Usage({
    description: 'Add short git aliases, such as git wm for git worktree-merge',
    details: `
      The aliases go in your global git config. A name that already means something is left alone.
      \`--uninstall\` removes only the aliases that this command added and that you have not changed.`,
    examples: [
      ['See the aliases', 'git worktree-setup aliases --print'],
      ['Add them', 'git worktree-setup aliases'],
    ],
  });

  printOnly = Option.Boolean('--print', false, { description: 'Print the aliases as git config, and change nothing' });
  uninstall = Option.Boolean('--uninstall', false, { description: 'Remove the aliases' });

  async run(): Promise<AliasSetupResult> {
    if (this.printOnly) return this.offer();
    if (this.uninstall) {
      const aliases = await uninstallAliases(this.host);
      if (aliases.length > 0) this.report.done(`Removed ${strong(plural(aliases.length, 'alias', 'aliases'))}`);
      else this.report.info('This command has added no aliases, so there are none to remove');
      return { aliases };
    }
    const aliases = await installAliases(this.host);
    for (const { alias, command, action } of aliases) {
      const name = strong(`git ${alias}`);
      if (action === 'added') this.report.done(`${name} runs git ${command}`);
      else if (action === 'taken') this.report.warn(`${name} already means something else, and was left alone`);
      else this.report.info(`${name} already runs git ${command}`);
    }
    return { aliases };
  }

  private offer(): AliasSetupResult {
    const aliases = Object.entries(ALIASES).map(([alias, command]) => ({ alias, command, action: 'offered' as const }));
    this.print(['[alias]', ...aliases.map(({ alias, command }) => `\t${alias} = ${command}`)].join('\n'));
    return { aliases };
  }
}
