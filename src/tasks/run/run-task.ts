// One task from start to end: create, let the agent work, commit, rebase, check, and repair or land.
import type { Agent } from '../../agents/command-line.ts';
import { withUnattendedSession } from '../../agents/sessions/unattended.ts';
import type { TaskResult } from '../../api/tasks.ts';
import type { Context } from '../../context/context.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { withLock } from '../../state/lock.ts';
import { newRecord, replaceRecord } from '../../state/records.ts';
import { withNameForTask } from '../../worktree/branch/name-from-task.ts';
import { type EnterOptions, enterWorktree } from '../../worktree/create/switch-or-create.ts';
import { refuseOtherAgents, requireBranch } from '../../worktree/guards.ts';
import type { Run, RunEnding } from '../run-record.ts';
import type { ActiveRun, RunOptions } from './active-run.ts';
import { work } from './agent-work.ts';
import { isSuccess, measureBranch, taskResultOf } from './result.ts';
import { withTimeLimit } from './time-limit.ts';

/** How to make the worktree. With no `branch`, the task names it, and `suffix` ends that name. */
export type Placement = Omit<EnterOptions, 'branch' | 'create'> & { branch?: string; suffix?: string };

interface RunRequest {
  run: Run;
  agent: Agent;
  options: RunOptions;
  placement: Placement;
  onProgress: ActiveRun['onProgress'];
}

/** Whatever goes wrong is the result's status. Only an interruption is thrown, and leaves the run to be resumed. */
export function runTask(context: Context, request: RunRequest): Promise<TaskResult> {
  const { repo } = context;
  const { run, agent, options } = request;
  run.takeStopRequest();
  return withLock(context.host, run.path('lock'), async () => {
    await run.endStrayAgent();
    const conversation = run.state.agent === agent.command ? run.state.conversation : undefined;
    run.update({ agent: agent.command, conversation, retries: 0, process: undefined, ending: undefined });
    const started = Date.now();
    let ending: RunEnding;
    try {
      const reached = await withTimeLimit(context, run, options.timeLimitMinutes, (limited, log) =>
        enterAndWork(limited, request, log),
      );
      const branch = reached.status !== 'merged' && run.branch();
      ending = { ...reached, ...(branch && (await measureBranch(repo, branch))), has_checks: options.hasChecks };
      run.update({ ending });
    } finally {
      run.update({ seconds: run.state.seconds + (Date.now() - started) / 1000 });
    }
    return taskResultOf(repo, run, ending);
  });
}

async function enterAndWork(context: Context, request: RunRequest, log: number): Promise<RunEnding> {
  const { run, agent, options, onProgress } = request;
  const { id, task, filesBefore } = run.state;
  onProgress({ phase: 'creating' });
  const worktree = await enter(context, request);
  const branch = requireBranch(worktree);
  refuseOtherAgents(context, worktree, '');
  const markAndWork = async (): Promise<RunEnding> => {
    await replaceRecord(context.repo, branch, (record = newRecord(branch)) => {
      const runs = [...(record.runs ?? []).filter((other) => other !== id), id];
      return { ...record, agent: agent.command, task, runs };
    });
    onProgress({ branch });
    return work({ context, run, isResumed: !!filesBefore, agent, worktree, branch, options, log, onProgress });
  };
  return withUnattendedSession(context.host, worktree, agent.name, markAndWork, ({ status }) => isSuccess(status));
}

function enter(context: Context, { run, placement: { suffix, ...placement } }: RunRequest): Promise<Worktree> {
  const enterBranch = async (branch: string, how: Placement): Promise<Worktree> => {
    run.update({ branch });
    return (await enterWorktree(context, { ...how, branch, create: true })).worktree;
  };
  const own = run.branch();
  if (own && run.state.filesBefore) return enterBranch(own, {});
  const named = placement.branch ?? own;
  if (named) return enterBranch(named, placement);
  const [title = ''] = run.state.task.split('\n');
  return withNameForTask(context, title, (name) => enterBranch(name, placement), suffix);
}
