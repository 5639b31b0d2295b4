import { Option } from 'clipanion';
import type { ResourcesResult } from '../../api/project.ts';
import { BaseCommand } from '../../cli/base-command.ts';
import { strong } from '../../core/text.ts';
import { nameOf } from '../../git/worktrees/worktrees.ts';
import { acquireResource } from '../../project/resources.ts';

export default class AcquireCommand extends BaseCommand<ResourcesResult> {
  static override paths = [['acquire']];
  static override usage = BaseCommand.Usage({
    description: 'Take a shared resource for this worktree',
    details: `
      Runs the resource's \`acquire\` script, then its \`inquire\` script to check the result. Takers wait their turn.
      Nothing runs for an exclusive resource that this worktree holds already.`,
    examples: [['Point the one dev server at this worktree', 'git worktree-resource acquire server']],
  });

  override yes = Option.Boolean('-y,--yes', false, { description: "Approve the project's commands for this run" });
  name = Option.String({ name: 'name' });

  async run(): Promise<ResourcesResult> {
    const context = await this.open();
    const here = await context.repo.requireCurrentWorktree();
    const resource = await acquireResource(context, here, this.name);
    this.report.done(`Acquired ${strong(this.name)} for ${nameOf(here)}`);
    if (resource.status === 'unknown') this.report.info(`That could not be checked: ${resource.reason}`);
    return { path: here.path, resources: [resource] };
  }
}
