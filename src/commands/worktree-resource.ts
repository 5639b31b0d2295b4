import { Option } from 'clipanion';
import type { ResourcesResult } from '../api/project.ts';
import { BaseCommand } from '../cli/base-command.ts';
import { printable } from '../core/text.ts';
import { nameOf } from '../git/worktrees/worktrees.ts';
import { PROJECT_FILE } from '../project/config/read.ts';
import { approveInquiries, inquireResources } from '../project/resources.ts';
import { colorsFor } from '../terminal/toolkit/style.ts';
import { alignColumns } from '../terminal/toolkit/table.ts';

export default class ResourceCommand extends BaseCommand<ResourcesResult> {
  static override usage = BaseCommand.Usage({
    description: 'Show who holds a shared server or database',
    details: `
      Runs the \`inquire\` script of each \`[resources.<name>]\` of the project file, in this worktree. An exclusive
      resource is owned or unowned; any other is compatible with this worktree or not. To take one, run
      \`git worktree-resource acquire <name>\`.`,
    examples: [['See who holds what', 'git worktree-resource']],
  });

  override yes = Option.Boolean('-y,--yes', false, { description: "Approve the project's commands for this run" });

  async run(): Promise<ResourcesResult> {
    const context = await this.open();
    const here = await context.repo.requireCurrentWorktree();
    await approveInquiries(context);
    const resources = await this.report.during('Asking the resources', () => inquireResources(context, here, this.yes));
    const worktrees = await context.repo.worktrees();
    const holder = (owner: string): string => {
      const worktree = worktrees.find(({ path }) => path === owner);
      return owner === here.path ? 'this worktree' : worktree ? nameOf(worktree) : owner;
    };
    const { bold, dim } = colorsFor(1, this.host.env);
    const rows = resources.map(({ icon = '', name, status, owner, reason, description = '' }) => [
      printable(icon),
      bold(printable(name)),
      printable(`${status}${owner ? ` by ${holder(owner)}` : ''}${reason ? `: ${reason}` : ''}`),
      description && dim(printable(description)),
    ]);
    for (const line of alignColumns(rows)) this.print(line);
    if (rows.length === 0) this.report.info(`No resources are configured; they go in ${PROJECT_FILE}`);
    return { path: here.path, resources };
  }
}
