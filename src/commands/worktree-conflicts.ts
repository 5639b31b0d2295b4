import type { ConflictsResult } from '../api/overview.ts';
import { BaseCommand } from '../cli/base-command.ts';
import { plural } from '../core/text.ts';
import { findConflicts } from '../overview/conflicts/conflicts.ts';
import { colorsFor } from '../terminal/toolkit/style.ts';
import { oneLine } from '../terminal/toolkit/text.ts';

export default class ConflictsCommand extends BaseCommand<ConflictsResult> {
  static override usage = BaseCommand.Usage({
    description: 'Show which worktrees will conflict, and where',
    details: `
      Each two worktrees that have changed the same path get a trial merge, which includes their uncommitted and untracked
      files. Edits to different parts of one file are no conflict. Nothing in the repository changes.

      The suggested order puts the worktrees with the fewest conflicts first, and a stacked branch after its base.
      The exit status is 0 whether or not there are conflicts.`,
    examples: [
      ['See which worktrees conflict', 'git worktree-conflicts'],
      ['Get the pairs and the merge order as data', 'git worktree-conflicts --json'],
    ],
  });

  async run(): Promise<ConflictsResult> {
    const context = await this.open();
    const result = await this.report.during('Trying the merges', () => findConflicts(context));
    const { conflicts, order, skipped } = result;
    const { bold, dim, red } = colorsFor(1, this.host.env);
    for (const { a, b, files } of conflicts) {
      this.print(`${bold(oneLine(a))} ${red('✗')} ${bold(oneLine(b))}  ${dim(plural(files.length, 'file'))}`);
      for (const file of files) this.print(`  ${oneLine(file)}`);
    }
    if (conflicts.length === 0) this.report.done(skipped ? 'No conflicts among the rest' : 'No conflicts');
    if (order.length > 1) this.print(`${conflicts.length > 0 ? '\n' : ''}Merge order: ${oneLine(order.join(', '))}`);
    return result;
  }
}
