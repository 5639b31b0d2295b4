import { Option } from 'clipanion';
import type { WorkspaceStatusResult, WorkspaceWorktree } from '../../api/workspace.ts';
import { numberOf } from '../../cli/arguments/values.ts';
import { BaseCommand } from '../../cli/base-command.ts';
import { plural, printable, strong } from '../../core/text.ts';
import { terminalSize } from '../../platform/terminal.ts';
import { colorsFor } from '../../terminal/toolkit/style.ts';
import { alignColumns } from '../../terminal/toolkit/table.ts';
import { truncate } from '../../terminal/toolkit/width.ts';
import { commitLine } from '../../terminal/views/status-page.ts';
import { workspaceStatus } from '../../workspace/branches/status.ts';

export default class WorkspaceStatusCommand extends BaseCommand<WorkspaceStatusResult> {
  static override paths = [['status']];
  static override usage = BaseCommand.Usage({
    description: 'Show the worktrees of every repository, with their changes and commits',
    details: `
      Each worktree's commits are counted against the branch that it merges into, and the default branch's against its
      upstream. Below each row are the newest of the branch's own commits.`,
    examples: [
      ['See everything', 'git worktree-workspace status'],
      ['See one task', 'git worktree-workspace status feature'],
    ],
  });

  commits = Option.String('--commits', {
    description: '<count> How many recent commits to show for each; otherwise 3',
  });
  branch = Option.String({ name: 'branch', required: false });

  async run(): Promise<WorkspaceStatusResult> {
    const mostCommits = Math.floor(numberOf('--commits', this.commits) ?? 3);
    const status = await workspaceStatus(this.invocation, { branch: this.branch, mostCommits });
    const [titles = '', ...rows] = alignColumns([
      ['Repository', 'Branch', 'Files', 'Commits'],
      ...status.worktrees.map(cells),
    ]);
    const colors = colorsFor(1, this.host.env);
    const width = terminalSize(1).columns || Infinity;
    const lines = status.worktrees.flatMap(({ commits }, index) => [
      rows[index],
      ...commits.map((commit) => truncate(`  ${commitLine(commit, colors)}`, width)),
    ]);
    if (rows.length > 0) this.print([colors.dim(titles), ...lines].join('\n'));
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
