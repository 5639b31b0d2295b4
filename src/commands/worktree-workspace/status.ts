import { Option } from 'clipanion';
import type { WorkspaceStatusResult, WorkspaceWorktree } from '../../api/workspace.ts';
import { BaseCommand } from '../../cli/command.ts';
import { plural, printable, strong } from '../../core/text.ts';
import { colorsFor } from '../../terminal/toolkit/style.ts';
import { alignColumns } from '../../terminal/toolkit/table.ts';

export default class WorkspaceStatusCommand extends BaseCommand<WorkspaceStatusResult> {
  static override paths = [['status']];
  static override usage = BaseCommand.Usage({
    description: 'Show the worktrees of every repository, with their changes and commits',
    details: 'Commits are counted against the branch that each merges into, and for that branch against its upstream.',
    examples: [
      ['See everything', 'git worktree-workspace status'],
      ['See one task', 'git worktree-workspace status feature'],
    ],
  });

  branch = Option.String({ name: 'branch', required: false });

  async run(): Promise<WorkspaceStatusResult> {
    const { workspaceStatus } = await import('../../workspace/branches/status.ts');
    const status = await workspaceStatus(this.invocation, this.branch);
    const [titles = '', ...rows] = alignColumns([
      ['Repository', 'Branch', 'Files', 'Commits'],
      ...status.worktrees.map(cells),
    ]);
    if (rows.length > 0) this.print([colorsFor(1, this.host.env).dim(titles), ...rows].join('\n'));
    else this.report.info(`No repository has a worktree${this.branch ? ` of ${strong(this.branch)}` : ''}`);
    if (status.failures.length > 0) this.exitStatus = 1;
    return status;
  }
}

function cells({ name, branch = '(detached)', state, changes, target, ahead, behind }: WorkspaceWorktree): string[] {
  const files = state === 'changed' ? plural(changes, 'change') : state;
  const counts = [ahead > 0 && `${ahead} ahead of`, behind > 0 && `${behind} behind`].filter(Boolean).join(' and ');
  return [name, branch, files, target ? `${counts || 'even with'} ${target}` : ''].map(printable);
}
