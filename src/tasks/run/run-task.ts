// One unattended run, from top to bottom.

import { withUnattendedSession } from '../../agents/sessions/unattended.ts';
import type { Agent } from '../../agents/shell-command.ts';
import type { TaskResult } from '../../api/tasks.ts';
import type { Context } from '../../context/context.ts';
import { strong } from '../../core/text.ts';
import { waitForBackgroundHooks } from '../../project/background/wait-before-checks.ts';
import { withLock } from '../../state/lock.ts';
import { refuseOtherAgents, requireBranch } from '../../worktree/guards.ts';
import type { Run, RunEnding } from '../run-record.ts';
import type { ActiveRun, RunOptions } from './active-run.ts';
import { letAgentWork } from './agent-work.ts';
import { checkAndLand } from './check-and-land.ts';
import { createOrFindWorktree, markBranch, type Placement } from './create-worktree.ts';
import { isSuccess, measureBranch, taskResultOf } from './result.ts';
import { withTimeLimit } from './time-limit.ts';

interface RunRequest {
  run: Run;
  agent: Agent;
  options: RunOptions;
  placement: Placement;
  onProgress: ActiveRun['onProgress'];
}

/** Whatever goes wrong is the result's status. Only an interruption is thrown, and leaves the run to be resumed. */
export function runTask(context: Context, request: RunRequest): Promise<TaskResult> {
  return withRunRecord(context, request, () =>
    withTimeLimit(context, request.run, request.options.timeLimitMinutes, (limited, log) =>
      takeSteps(limited, request, log),
    ),
  );
}

/** Create, let the agent work, commit, rebase, check, and land. A failed check or a conflict goes back to the agent. */
async function takeSteps(context: Context, request: RunRequest, log: number): Promise<RunEnding> {
  const { run, agent, options, placement, onProgress } = request;
  onProgress({ phase: 'creating' });
  const worktree = await createOrFindWorktree(context, run, placement);
  const branch = requireBranch(worktree);
  refuseOtherAgents(context, worktree, '');
  const active = { context, run, isResumed: run.hasBegun(), agent, worktree, branch, options, log, onProgress };

  const hasSucceeded = ({ status }: RunEnding): boolean => isSuccess(status);
  return withUnattendedSession(context.host, worktree, agent.name, hasSucceeded, async () => {
    await markBranch(active);
    onProgress({ branch });
    for (let retries = 0; ; retries++) {
      const work = await letAgentWork(active);
      if (work.kind === 'ended') return work.ending;

      onProgress({ phase: options.merge ? 'merging' : 'checking' });
      if (retries === 0 && options.hasChecks) await waitForBackgroundHooks(context, worktree);
      const checked = await checkAndLand(active);
      if (checked.kind === 'ended' || retries >= options.retries) return checked.ending;

      const count = `${retries + 1} of ${options.retries}`;
      context.report.info(`${checked.ending.reason}. Handing it back to ${strong(agent.name)} (${count})`);
      run.update({ prompt: checked.prompt, retries: retries + 1 });
    }
  });
}

/** Holds the run's lock during `work`, and stores how long the run took and how it ended. */
function withRunRecord(
  { host, repo }: Context,
  { run, agent, options }: RunRequest,
  work: () => Promise<RunEnding>,
): Promise<TaskResult> {
  // A request to stop that is still there was meant for an earlier command.
  run.takeStopRequest();
  return withLock(host, run.path('lock'), async () => {
    await run.endStrayAgent();
    const conversation = run.state.agent === agent.command ? run.state.conversation : undefined;
    run.update({ agent: agent.command, conversation, retries: 0, process: undefined, ending: undefined });
    const started = Date.now();
    let ending: RunEnding;
    try {
      const reached = await work();
      const unmerged = reached.status === 'merged' ? undefined : run.branch();
      const measures = unmerged ? await measureBranch(repo, unmerged) : {};
      ending = { ...reached, ...measures, has_checks: options.hasChecks };
      run.update({ ending });
    } finally {
      run.update({ seconds: run.state.seconds + (Date.now() - started) / 1000 });
    }
    return taskResultOf(repo, run, ending);
  });
}
