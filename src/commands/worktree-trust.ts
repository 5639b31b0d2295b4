import { Option } from 'clipanion';
import type { TrustResult } from '../api/project.ts';
import { BaseCommand } from '../cli/base-command.ts';
import { Failure } from '../core/failure.ts';
import { escapeHidden, readApprovals } from '../project/approval/approvals.ts';
import { approveProject, revokeApprovals } from '../project/approval/approve-revoke.ts';
import { labelOf, summaryOf } from '../project/config/schema.ts';
import { alignColumns } from '../terminal/toolkit/table.ts';

export default class TrustCommand extends BaseCommand<TrustResult> {
  static override rest = ['name'];
  static override usage = BaseCommand.Usage({
    description: "Approve the project's commands, or revoke that",
    details: `
      This command shows each hook, alias, resource script, plugin, Taskfile and \`[env]\` key of this worktree that you
      have not approved, and asks whether it may run. An approval holds for this repository and that exact text, so any
      change asks again. It does not cover the scripts that a command calls.

      To approve or revoke only a part, name its hooks, aliases, resources or files.`,
    examples: [
      ['Approve all of it without being asked', 'git worktree-trust --yes'],
      ['See what you have approved here', 'git worktree-trust --list'],
      ['Forget every approval for this repository', 'git worktree-trust --revoke'],
    ],
  });

  list = Option.Boolean('--list', false, { description: 'Show what is approved' });
  revoke = Option.Boolean('--revoke', false, { description: 'Forget approvals' });
  names = Option.Rest();

  async run(): Promise<TrustResult> {
    if (this.list && (this.revoke || this.names.length > 0))
      throw new Failure('usage', '--list takes neither --revoke nor a name', { hint: 'Run git worktree-trust --list' });
    const context = await this.open();
    if (this.revoke) return { action: 'revoked', approvals: await revokeApprovals(context, this.names) };
    if (!this.list) return { action: 'approved', approvals: await approveProject(context, this.names) };
    const approvals = readApprovals(context.repo);
    const rows = approvals.map(({ text, ...approval }) =>
      [
        labelOf(approval),
        approval.time.slice(0, 10),
        text ? summaryOf({ ...approval, text }) : `sha256 ${approval.digest.slice(0, 12)}`,
      ].map(escapeHidden),
    );
    for (const line of alignColumns(rows)) this.print(line);
    if (approvals.length === 0) this.report.info('Nothing is approved in this repository');
    return { action: 'listed', approvals };
  }
}
