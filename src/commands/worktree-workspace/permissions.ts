import { Option } from 'clipanion';
import type { PermissionsResult } from '../../api/workspace.ts';
import { BaseCommand } from '../../cli/command.ts';
import { Failure } from '../../core/failure.ts';
import { plural, printable, strong } from '../../core/text.ts';

export default class WorkspacePermissionsCommand extends BaseCommand<PermissionsResult> {
  static override paths = [['permissions']];
  static override rest = ['action', 'module'];
  static override usage = BaseCommand.Usage({
    description: "Add, remove or preview rules in the workspace's .claude/settings.json",
    details: `
      \`<action>\` is \`add\`, \`remove\` or, by default, \`preview\`, which shows what \`add\` would do. The modules base and
      security always apply. With no module named, \`add\` detects which of node, python, rust, go, docker and github
      the repositories use, and \`remove\` removes all. Rules that you wrote are never changed or removed.`,
    examples: [
      ['See the rules that would be added', 'git worktree-workspace permissions'],
      ['Add them', 'git worktree-workspace permissions add'],
      ["Take one module's rules out", 'git worktree-workspace permissions remove docker'],
    ],
  });

  dryRun = Option.Boolean('-n,--dry-run', false, { description: 'Show the changes, and make none' });
  operands = Option.Rest();

  async run(): Promise<PermissionsResult> {
    const { report } = this;
    const [action = 'preview', ...modules] = this.operands;
    if (action !== 'add' && action !== 'remove' && action !== 'preview')
      throw new Failure('usage', `Unknown action ${strong(action)}`, { hint: 'Choose one of add, remove, preview' });
    const { changePermissions } = await import('../../workspace/permissions/apply-modules.ts');
    const dryRun = this.dryRun || action === 'preview';
    const result = await changePermissions(this.invocation, {
      action: action === 'remove' ? action : 'add',
      modules,
      dryRun,
    });

    const { added, removed, path } = result;
    for (const { list, rule } of removed) this.print(printable(`- ${list.padEnd(5)} ${rule}`));
    for (const { list, rule } of added) this.print(`+ ${list.padEnd(5)} ${rule}`);
    const changes = `${plural(added.length + removed.length, 'rule')} in ${strong(path)}`;
    const inForce = `modules: ${result.modules.join(', ') || 'none'}`;
    if (added.length + removed.length === 0) report.info(`Nothing to change; ${inForce}`);
    else if (!dryRun) report.done(`Changed ${changes}; ${inForce}`);
    else report.info(`Would change ${changes}; ${inForce}`);
    if (action === 'preview' && added.length > 0)
      report.hint(`To add them, run ${['git worktree-workspace permissions add', ...modules].join(' ')}`);
    return result;
  }
}
