import { Option } from 'clipanion';
import type { PermissionsResult } from '../../api/workspace.ts';
import { BaseCommand } from '../../cli/base-command.ts';
import { Failure } from '../../core/failure.ts';
import { plural, printable, strong } from '../../core/text.ts';
import { alignColumns } from '../../terminal/toolkit/table.ts';
import { PERMISSION_ACTIONS } from '../../workspace/permissions/modules.ts';
import { changePermissions, listPermissions } from '../../workspace/permissions/permissions.ts';

export default class WorkspacePermissionsCommand extends BaseCommand<PermissionsResult> {
  static override paths = [['permissions']];
  static override rest = ['action', 'module'];
  static override usage = BaseCommand.Usage({
    description: 'Manage what Claude Code may do in the workspace without asking',
    details: `
      The rules are kept in the workspace's \`.claude/settings.json\`. They come in modules: base, security, node,
      python, rust, go, docker, github, playwright and context7.

      \`add\` adds base, security and the modules that you name. With none named, it adds those that the repositories
      use. \`preview\`, the default action, shows what \`add\` would do. \`remove\` takes the named modules out, or all of
      them. None of these actions changes a rule that you wrote.

      \`allow\`, \`ask\` and \`deny\` take rules of your own in place of modules, and put them in the list of that name.
      \`forget\` takes your rules out again. \`list\` prints every rule, and where it came from.`,
    examples: [
      ['See the rules that would be added', 'git worktree-workspace permissions'],
      ['Add them', 'git worktree-workspace permissions add'],
      ["Take one module's rules out", 'git worktree-workspace permissions remove docker'],
      ['Add a rule of your own', "git worktree-workspace permissions allow 'Bash(make test:*)'"],
      ['See every rule', 'git worktree-workspace permissions list'],
    ],
  });

  dryRun = Option.Boolean('-n,--dry-run', false, { description: 'Show the changes, and make none' });
  operands = Option.Rest();

  async run(): Promise<PermissionsResult> {
    const [typed = 'preview', ...operands] = this.operands;
    const action = PERMISSION_ACTIONS.find((name) => name === typed);
    if (!action) {
      const hint = `Choose one of ${PERMISSION_ACTIONS.join(', ')}`;
      throw new Failure('usage', `There is no action ${strong(typed)}`, { hint });
    }
    if (action === 'list' && operands.length > 0) {
      throw new Failure('usage', `${strong('list')} takes no arguments`, { hint: 'Leave them out' });
    }
    if (action === 'list') return this.printRules(listPermissions(this.invocation));

    const isPreview = action === 'preview';
    const request = { action: isPreview ? 'add' : action, operands, dryRun: this.dryRun || isPreview } as const;
    const result = this.printChanges(await changePermissions(this.invocation, request));
    if (isPreview && result.added.length > 0) {
      this.report.hint(`To add them, run ${['git worktree-workspace permissions add', ...operands].join(' ')}`);
    }
    return result;
  }

  private printRules(result: PermissionsResult): PermissionsResult {
    const rows = (result.rules ?? []).map(({ list, module = 'your own', rule }) => [list, module, printable(rule)]);
    for (const line of alignColumns(rows)) this.print(line);
    if (rows.length === 0) this.report.info(`There are no rules in ${strong(result.path)}`);
    return result;
  }

  private printChanges(result: PermissionsResult): PermissionsResult {
    const { report } = this;
    const { added, removed, path, modules } = result;
    for (const { list, rule } of removed) this.print(printable(`- ${list.padEnd(5)} ${rule}`));
    for (const { list, rule } of added) this.print(printable(`+ ${list.padEnd(5)} ${rule}`));
    const changes = `${plural(added.length + removed.length, 'rule')} in ${strong(path)}`;
    const inForce = `modules: ${modules.join(', ') || 'none'}`;
    if (added.length + removed.length === 0) report.info(`Nothing to change; ${inForce}`);
    else if (result.dry_run) report.info(`Would change ${changes}; ${inForce}`);
    else report.done(`Changed ${changes}; ${inForce}`);
    return result;
  }
}
