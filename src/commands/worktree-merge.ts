import { Option } from 'clipanion';
import type { MergeResult } from '../api/worktree.ts';
import { HookedCommand } from '../cli/command.ts';
import { mergeWorktree } from '../worktree/merge/merge.ts';

export default class MergeCommand extends HookedCommand<MergeResult> {
  static override usage = HookedCommand.Usage({
    description: 'Commit what is left, rebase, land on the target and remove the worktree',
    details: `
      The target is the branch's recorded base, else the default branch. Any number of merges may start at once: each
      writes its message, waits its turn, rebases in its own worktree, runs the \`pre-merge\` hooks on the commit that
      will land, and fast-forwards the target wherever that is checked out. Uncommitted work there stays as it is.

      A conflict exits with status 3 and leaves the target untouched. Resolve it, then use \`--continue\`.
      \`git worktree-undo\` reverses a merge.`,
    examples: [
      ['Land the current worktree', 'git worktree-merge'],
      ['Land a branch as one commit, and delete it', 'git worktree-merge login --squash --delete-branch'],
      ['Land on the remote too', 'git worktree-merge docs --push'],
    ],
  });

  into = Option.String('--into', { description: '<target> Land on this branch' });
  squash = Option.Boolean('--squash', { description: 'Land one commit, with a message written for the whole branch' });
  noFastForward = Option.Boolean('--no-ff', { description: 'Add a merge commit after the rebase' });
  message = Option.String('-m,--message', {
    description: '<message> For the merge commit, else the squash, else what is left',
  });
  keep = Option.Boolean('--keep', { description: 'Keep the worktree' });
  deleteBranch = Option.Boolean('-d,--delete-branch', { description: 'Delete the branch afterwards' });
  push = Option.Boolean('--push', { description: "Land on the target's remote first; the push is never forced" });
  force = Option.Boolean('-f,--force', { description: 'Go on even under another agent, or for a long-lived branch' });
  continue = Option.Boolean('--continue', false, { description: 'Go on once the conflict is resolved' });
  abort = Option.Boolean('--abort', false, { description: 'Give up at a conflict; the branch keeps its work' });
  resolve = Option.Boolean('--resolve', false, {
    description: 'Start the agent on a conflict, and go on if it resolves it',
  });
  branch = Option.String({ name: 'branch', required: false });

  async run(): Promise<MergeResult> {
    const conflict = this.oneOf('continue', 'abort', 'resolve');
    const { branch, into, squash, noFastForward, keep, deleteBranch, push, force } = this;
    const choices = {
      into,
      squash,
      noFastForward,
      message: this.nonEmpty('-m', this.message),
      keep,
      deleteBranch,
      push,
      force,
    };
    const result = await mergeWorktree(await this.open(), { branch, conflict, ...choices });
    this.carryOnIn(result.path);
    return result;
  }
}
