import { agentStatusOf } from '../../agents/sessions/status.ts';
import { UNATTENDED_VARIABLE } from '../../agents/variables.ts';
import type { AgentWaitResult } from '../../api/tasks.ts';
import type { Context } from '../../context/context.ts';
import { nameOf } from '../../git/worktrees/worktrees.ts';
import { isSuccess } from '../run/result.ts';
import { Run } from '../run-record.ts';
import { type BranchAgents, findBranchAgents, liveSessions } from './find.ts';
import { sleepUntil } from './sleep-until.ts';

/**
 * Waits until no agent on `branches` is busy or, with `any`, until one of them is not busy. With no `branches`, waits
 * for the agents that are busy now.
 */
export async function waitWhileBusy(
  context: Context,
  branches: readonly string[],
  { any, seconds = Infinity }: { any: boolean; seconds?: number },
): Promise<AgentWaitResult> {
  const deadline = Date.now() + seconds * 1000;
  const awaited = await (branches.length > 0
    ? Promise.all(branches.map((branch) => findBranchAgents(context, branch)))
    : busyBranches(context));
  const isOver = (): boolean => {
    const busy = awaited.filter((agents) => isBusy(context, agents)).length;
    return busy === 0 || (any && busy < awaited.length);
  };
  const timedOut = !(await sleepUntil(context, awaited, deadline, isOver));
  return { timed_out: timedOut, agents: awaited.map((agents) => describe(context, agents)) };
}

async function busyBranches(context: Context): Promise<BranchAgents[]> {
  const { repo } = context;
  const byBranch = new Map<string, BranchAgents>();
  for (const worktree of await repo.worktrees()) byBranch.set(nameOf(worktree), { branch: nameOf(worktree), worktree });
  for (const run of Run.all(repo).filter((run) => run.isRunning())) {
    const branch = run.branch() ?? run.state.branch;
    if (branch) byBranch.set(branch, { ...byBranch.get(branch), branch, run });
  }
  return [...byBranch.values()].filter((agents) => isBusy(context, agents));
}

function isBusy(context: Context, agents: BranchAgents): boolean {
  // An unattended agent that waited for its own run would wait for ever.
  const isOwnRun = context.host.env[UNATTENDED_VARIABLE] === agents.branch;
  return (
    (!isOwnRun && !!agents.run?.isRunning()) || liveSessions(context, agents).some(({ state }) => state === 'busy')
  );
}

function describe(context: Context, agents: BranchAgents): AgentWaitResult['agents'][number] {
  const { branch, worktree } = agents;
  const run = agents.run && Run.read(context.repo, agents.run.state.id);
  const shown = worktree && agentStatusOf(worktree);
  const agent = shown?.name ?? run?.agentName();
  if (isBusy(context, agents)) return { branch, agent, state: 'busy' };
  const status = liveSessions(context, agents).length > 0 ? undefined : run?.state.ending?.status;
  if (status) return { branch, agent, state: isSuccess(status) ? 'done' : 'failed', status };
  return { branch, agent, state: shown?.state ?? 'none' };
}
