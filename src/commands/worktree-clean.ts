import { Option } from 'clipanion';
import type { CleanResult } from '../api/worktree.ts';
import { numberOf } from '../cli/arguments/values.ts';
import { HookedCommand } from '../cli/base-command.ts';
import { clean } from '../worktree/clean/clean.ts';

export default class CleanCommand extends HookedCommand<CleanResult> {
  static override usage = HookedCommand.Usage({
    description: 'Remove the worktrees and branches that are finished',
    details: `
      A clean-up lists the branches that are merged (by a squash or a rebase too) or whose upstream is gone, and the
      worktrees whose directory has been deleted. It removes them once you agree, and \`git worktree-undo\` brings them
      back. It also empties old trash. It does not fetch, so run \`git fetch --prune\` first.

      It spares a worktree that has uncommitted work, has no commits yet, is locked or is in use, and one that was made
      with plain git and never adopted with \`git worktree-set\`. It never deletes a branch whose commits are found nowhere
      else, or a long-lived branch such as \`develop\` or \`release/1.0\`.`,
    examples: [
      ['See what would be removed', 'git worktree-clean --dry-run'],
      ['Also remove what has been idle for a month', 'git worktree-clean --stale 30 --yes'],
    ],
  });

  override yes = Option.Boolean('-y,--yes', false, {
    description: "Confirm the removal; the project's commands still need approval",
  });
  dryRun = Option.Boolean('-n,--dry-run', false, { description: 'Only show what would be removed' });
  stale = Option.String('--stale', { description: '<days> Also remove what has been idle for this many days' });

  async run(): Promise<CleanResult> {
    const options = { dryRun: this.dryRun, staleDays: numberOf('--stale', this.stale) };
    const result = await clean(await this.open(), options);
    if (result.failed.length > 0) this.exitStatus = 1;
    return result;
  }
}
