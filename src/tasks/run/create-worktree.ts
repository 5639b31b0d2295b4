import type { Context } from '../../context/context.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { newRecord, replaceRecord } from '../../state/records.ts';
import { withNameForTask } from '../../worktree/branch/name-from-task.ts';
import { type EnterOptions, enterWorktree } from '../../worktree/create/switch-or-create.ts';
import type { Run } from '../run-record.ts';
import type { ActiveRun } from './active-run.ts';

/** How to make the worktree. With no `branch`, the task names the branch, and `suffix` ends that name. */
export type Placement = Omit<EnterOptions, 'branch' | 'create'> & { branch?: string; suffix?: string };

/** Creates the run's worktree, or finds the worktree in which an earlier command began the run. */
export function createOrFindWorktree(
  context: Context,
  run: Run,
  { suffix, ...placement }: Placement,
): Promise<Worktree> {
  const enter = async (branch: string, how: Placement): Promise<Worktree> => {
    run.update({ branch });
    return (await enterWorktree(context, { ...how, branch, create: true })).worktree;
  };
  const earlierBranch = run.branch();
  if (earlierBranch && run.hasBegun()) return enter(earlierBranch, {});
  const named = placement.branch ?? earlierBranch;
  if (named) return enter(named, placement);
  const [title = ''] = run.state.task.split('\n');
  return withNameForTask(context, title, (name) => enter(name, placement), suffix);
}

/** Notes the run, its agent and its task in the branch's record, which follows the branch when it is renamed. */
export async function markBranch({ context, run, agent, branch }: ActiveRun): Promise<void> {
  const { id, task } = run.state;
  await replaceRecord(context.repo, branch, (record = newRecord(branch)) => {
    const runs = [...(record.runs ?? []).filter((other) => other !== id), id];
    return { ...record, agent: agent.command, task, runs };
  });
}
