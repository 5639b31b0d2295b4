import { Option } from 'clipanion';
import type { MergeResult, SeveralMergesResult } from '../api/worktree.ts';
import { nonEmpty } from '../cli/arguments/values.ts';
import { HookedCommand } from '../cli/base-command.ts';
import { mergeWorktree } from '../worktree/merge/merge.ts';
import { mergeSeveral } from '../worktree/merge/special-cases/several-branches.ts';

export default class MergeCommand extends HookedCommand<MergeResult | SeveralMergesResult> {
  static override rest = ['branch'];
  static override usage = HookedCommand.Usage({
    description: 'Commit, rebase, check and land a branch',
    details: `
      The target is the branch that this one was started from, or else the default branch. Any number of merges may
      start at once. Each commits its work, waits its turn, rebases in its own worktree, runs the \`pre-merge\` hooks on
      the commit that will land, and fast-forwards the target wherever that is checked out. The branch's worktree then
      goes to the trash. Uncommitted work in the target's worktree stays as it is.

      Several branches land in the order given, and one that fails does not stop the others. With the setting
      \`worktree-llm.mergeBatch\`, merges that wait together share one run of the checks.

      A conflict exits with status 3 and leaves the target untouched. Resolve it, then use \`--continue\`.
      \`git worktree-undo\` reverses a merge.`,
    examples: [
      ['Land the current worktree', 'git worktree-merge'],
      ['Land a branch as one commit, and delete it', 'git worktree-merge login --squash --delete-branch'],
      ['Land two branches, on the remote too', 'git worktree-merge login docs --push'],
    ],
  });

  into = Option.String('--into', { description: '<target> Land on this branch' });
  squash = Option.Boolean('--squash', { description: 'Land one commit, with a message written for the whole branch' });
  noFastForward = Option.Boolean('--no-ff', { description: 'Add a merge commit after the rebase' });
  message = Option.String('-m,--message', {
    description: '<message> Use this message instead of a written one',
  });
  keep = Option.Boolean('--keep', { description: 'Keep the worktree' });
  deleteBranch = Option.Boolean('-d,--delete-branch', { description: 'Delete the branch afterwards' });
  push = Option.Boolean('--push', { description: "Land on the target's remote first; the push is never forced" });
  force = Option.Boolean('-f,--force', {
    description: 'Go on despite another agent, a long-lived branch or commits that look wrong',
  });
  continue = Option.Boolean('--continue', false, { description: 'Go on once the conflict is resolved' });
  abort = Option.Boolean('--abort', false, { description: 'Give up at a conflict; the branch keeps its work' });
  resolve = Option.Boolean('--resolve', false, {
    description: 'Start the agent on a conflict, and go on if it resolves it',
  });
  branches = Option.Rest({ name: 'branch' });

  async run(): Promise<MergeResult | SeveralMergesResult> {
    const conflict = this.oneOf('continue', 'abort', 'resolve');
    const { branches, into, squash, noFastForward, keep, deleteBranch, push, force } = this;
    const choices = {
      into,
      squash,
      noFastForward,
      message: nonEmpty('-m', this.message),
      keep,
      deleteBranch,
      push,
      force,
    };
    const context = await this.open();
    const result =
      branches.length > 1
        ? await mergeSeveral(context, branches, { conflict, ...choices })
        : (await mergeWorktree(context, { branch: branches[0], conflict, ...choices })).result;
    if ('failed' in result && result.failed.length > 0)
      this.exitStatus = result.failed.every(({ code }) => code === 'conflict') ? 3 : 1;
    this.carryOnIn(result.path);
    return result;
  }
}
