import { Option } from 'clipanion';
import type { SyncResult } from '../api/worktree.ts';
import { BaseCommand } from '../cli/base-command.ts';
import { sync } from '../worktree/sync/sync.ts';

export default class SyncCommand extends BaseCommand<SyncResult> {
  static override usage = BaseCommand.Usage({
    description: 'Rebase each branch on its base, parents first',
    details: `
      A sync fetches, fast-forwards the default branch, and rebases each worktree's branch on its base. Only a branch's own
      commits move, even after its parent was amended or squash-merged. Commits that a teammate pushed to the branch are
      taken in first. If you name a branch, only its stack is synced. A branch that was checked out from a remote is only
      fast-forwarded, unless you name it.

      A worktree with uncommitted work or a busy agent is skipped. A conflict stops only that branch and the branches
      based on it, and the exit status is then 3. \`git worktree-undo\` reverses the whole sync.`,
    examples: [
      ['Bring every worktree up to date', 'git worktree-sync'],
      ['Sync one stack, without fetching', 'git worktree-sync login --no-fetch'],
    ],
  });

  noFetch = Option.Boolean('--no-fetch', false, { description: 'Do not fetch; use what the last fetch brought' });
  continue = Option.Boolean('--continue', false, { description: 'Go on once the conflicts are resolved' });
  abort = Option.Boolean('--abort', false, { description: 'Give up the rebases that stopped at a conflict' });
  branch = Option.String({ name: 'branch', required: false });

  async run(): Promise<SyncResult> {
    const options = { branch: this.branch, fetch: !this.noFetch, conflict: this.oneOf('continue', 'abort') };
    const result = await sync(await this.open(), options);
    if (result.branches.some(({ status }) => status === 'conflict')) this.exitStatus = 3;
    return result;
  }
}
