import { Option } from 'clipanion';
import type { CleanResult } from '../api/worktree.ts';
import { HookedCommand } from '../cli/command.ts';
import { clean } from '../worktree/clean/clean.ts';

export default class CleanCommand extends HookedCommand<CleanResult> {
  static override usage = HookedCommand.Usage({
    description: 'Remove the worktrees and branches that are merged, gone or idle, and empty old trash',
    details: `
      It finds what is merged (by a squash or a rebase too), whose upstream is gone or whose directory is missing, shows
      it with the reasons, and asks. It does not fetch. \`git worktree-undo\` reverses it.

      It spares a worktree that is dirty, new, locked, in use or made by hand, a branch with commits found nowhere else,
      and long-lived branches such as \`develop\` and \`release/*\`.`,
    examples: [
      ['See what would go', 'git worktree-clean --dry-run'],
      ['Also remove what has been idle for a month', 'git worktree-clean --stale 30 --yes'],
    ],
  });

  override yes = Option.Boolean('-y,--yes', false, {
    description: "Confirm the removal; the project's commands still need approval",
  });
  dryRun = Option.Boolean('-n,--dry-run', false, { description: 'Only show what would go' });
  stale = Option.String('--stale', { description: '<days> Also take what has been idle for this long' });

  async run(): Promise<CleanResult> {
    const options = { dryRun: this.dryRun, staleDays: this.numberOf('--stale', this.stale) };
    const result = await clean(await this.open(), options);
    if (result.failed.length > 0) this.exitStatus = 1;
    return result;
  }
}
