import { Option } from 'clipanion';
import type { SyncResult } from '../api/worktree.ts';
import { BaseCommand } from '../cli/command.ts';
import { sync } from '../worktree/sync/sync.ts';

export default class SyncCommand extends BaseCommand<SyncResult> {
  static override usage = BaseCommand.Usage({
    description: 'Rebase each branch on its base, parents first',
    details: `
      It fetches once and fast-forwards the default branch. Each branch is then rebased in its own worktree, from its
      recorded fork point, so only its own commits move even after its parent was amended or squash-merged. Naming a
      branch limits it to that branch's stack. A branch that came from a remote is only fast-forwarded, unless named.

      A worktree that is dirty or whose agent is busy is skipped. A conflict stops only that branch and those based on
      it, and exits with status 3. \`git worktree-undo\` reverses the whole sync.`,
    examples: [
      ['Bring every worktree up to date', 'git worktree-sync'],
      ['Only one stack, without the network', 'git worktree-sync login --no-fetch'],
    ],
  });

  noFetch = Option.Boolean('--no-fetch', false, { description: 'Use what has been fetched already' });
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
