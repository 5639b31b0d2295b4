import { Option } from 'clipanion';
import type { CopyResult } from '../api/project.ts';
import { BaseCommand } from '../cli/base-command.ts';
import { printable } from '../core/text.ts';
import { copyIgnored, defaultSource } from '../project/ignored-files/copy-ignored.ts';
import { locateWorktree } from '../worktree/locate.ts';

export default class CopyCommand extends BaseCommand<CopyResult> {
  static override usage = BaseCommand.Usage({
    description: 'Copy ignored files, such as caches, into a worktree',
    details: `
      This command copies every ignored file of the main worktree, with its mode and time, and by reflink where the disk
      can. Files that are already here are kept, and a file that cannot be read is skipped with a warning.

      It leaves out other worktrees, version control's folders, and whatever matches a \`!\` line of \`.worktreeinclude\`,
      the project file's \`[step.copy-ignored] exclude\` or the \`copyExclude\` setting.`,
    examples: [
      ["Take the main worktree's dependencies and caches", 'git worktree-copy'],
      ['See what would be copied', 'git worktree-copy --from ^ --dry-run'],
    ],
  });

  from = Option.String('--from', { description: "<branch> Copy from that branch's worktree" });
  listed = Option.Boolean('--listed', false, { description: 'Copy only what .worktreeinclude lists' });
  force = Option.Boolean('-f,--force', false, {
    description: 'Replace untracked files that are already here, and save the old ones',
  });
  dryRun = Option.Boolean('-n,--dry-run', false, { description: 'Print what would be copied' });

  async run(): Promise<CopyResult> {
    const context = await this.open();
    const to = await context.repo.requireCurrentWorktree();
    const from = await (this.from === undefined ? defaultSource(context) : locateWorktree(context, this.from));
    const { force, dryRun } = this;
    const result = await copyIgnored(context, from, to, {
      scope: this.listed ? 'listed or nothing' : 'everything',
      force,
      dryRun,
    });
    if (dryRun) for (const entry of result.entries) this.print(printable(entry));
    return result;
  }
}
