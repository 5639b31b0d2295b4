// `git worktree-llm --unattended`: one task, for one agent.
import type { TaskResult } from '../api/tasks.ts';
import type { Context } from '../context/context.ts';
import { Failure } from '../core/failure.ts';
import { strong } from '../core/text.ts';
import { locate } from '../worktree/locate.ts';
import type { RunChoices } from './run/active-run.ts';
import type { Placement } from './run/create-worktree.ts';
import { preflight, requireAgent, requireShortTask } from './run/preflight.ts';
import { reviewPreviousRun } from './run/previous-run.ts';
import { runTask } from './run/run-task.ts';
import { Run, requestKey } from './run-record.ts';

/** Goes on with the last run of the same request if that is unfinished, and otherwise starts a new one. */
export async function runUnattended(
  caller: Context,
  task: string,
  choices: RunChoices,
  placement: Placement,
): Promise<TaskResult> {
  const { repo, report } = caller;
  requireShortTask(task, 'The task');
  const branch = placement.branch === undefined ? undefined : (await locate(caller, placement.branch)).branch;
  if (branch === (await repo.defaultBranch())) {
    const hint = 'Name another branch, or none: the task then names its own';
    throw new Failure('protected', `On ${strong(branch)} the agent's work would land unchecked`, { hint });
  }
  const agent = requireAgent(caller, choices.agents[0], branch);
  const { context, options } = await preflight(caller, choices, { base: placement.base, branch });

  const key = requestKey([task, branch, placement.base]);
  const previous = await reviewPreviousRun(repo, Run.latest(repo, key), choices.merge);
  // If no branch was named, an unfinished run is resumed only by the same agent. Another agent starts a new run.
  const goesOn = previous.kind === 'unfinished' && (branch || previous.run.state.agent === agent.command);
  if (goesOn) report.info(`Going on with the earlier run of this task, in ${strong(previous.run.branch() ?? '')}`);
  const run = goesOn ? previous.run : Run.create(repo, key, task, agent.command);
  const result = await runTask(context, { run, agent, options, placement, onProgress: () => {} });
  if (result.error) throw new Failure(result.error.code, result.error.message, result.error);
  return result;
}
