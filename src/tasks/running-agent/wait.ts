// Waits for agents to stop being busy. Each change of state rewrites a file, and the system reports that.
import { watch } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseAgent } from '../../agents/command-line.ts';
import { agentStatusOf } from '../../agents/sessions/status.ts';
import { UNATTENDED_VARIABLE } from '../../agents/variables.ts';
import type { AgentWaitResult } from '../../api/tasks.ts';
import type { Context } from '../../context/context.ts';
import { bestEffort } from '../../core/failure.ts';
import { nameOf } from '../../git/worktrees/worktrees.ts';
import { checkoutStatePath } from '../../state/store.ts';
import { isSuccess } from '../run/result.ts';
import { Run } from '../run-record.ts';
import { type BranchAgents, findBranchAgents, sessionsAt } from './find.ts';

/** An agent that is killed writes nothing, so the states are also read this often. */
const LOOK_ANYWAY_MS = 2000;

/** With no `branches`, for every agent that is busy now. `any` returns as soon as one of them is not. */
export async function waitWhileBusy(
  context: Context,
  branches: readonly string[],
  { any, seconds = Infinity }: { any: boolean; seconds?: number },
): Promise<AgentWaitResult> {
  const deadline = Date.now() + seconds * 1000;
  const targets = await (branches.length > 0
    ? Promise.all(branches.map((branch) => findBranchAgents(context, branch)))
    : busyTargets(context));
  const isOver = (): boolean => {
    const busy = targets.filter((target) => isBusy(context, target)).length;
    return busy === 0 || (any && busy < targets.length);
  };
  const timedOut = !(await sleepUntil(context, targets, deadline, isOver));
  return { timed_out: timedOut, agents: targets.map((target) => describe(context, target)) };
}

/** False if the deadline comes first. */
export async function sleepUntil(
  { host }: Context,
  targets: readonly BranchAgents[],
  deadline: number,
  holds: () => boolean,
): Promise<boolean> {
  let alarm = new AbortController();
  const wake = (): void => alarm.abort();
  const watchers = targets
    .flatMap(({ worktree, run }) => [worktree && checkoutStatePath(worktree), run?.path('lock')])
    .flatMap((directory) => (directory && bestEffort(() => watch(directory, wake).on('error', wake))) || []);
  host.signal.addEventListener('abort', wake);
  try {
    while (!holds()) {
      host.signal.throwIfAborted();
      const left = deadline - Date.now();
      if (left <= 0) return false;
      alarm = new AbortController();
      await sleep(Math.min(left, LOOK_ANYWAY_MS), undefined, { signal: alarm.signal }).catch(() => {});
    }
    return true;
  } finally {
    host.signal.removeEventListener('abort', wake);
    for (const watcher of watchers) watcher.close();
  }
}

async function busyTargets(context: Context): Promise<BranchAgents[]> {
  const { repo } = context;
  const targets = new Map<string, BranchAgents>();
  for (const worktree of await repo.worktrees()) targets.set(nameOf(worktree), { branch: nameOf(worktree), worktree });
  for (const run of Run.all(repo).filter((run) => run.isRunning())) {
    const branch = run.branch() ?? run.state.branch;
    if (branch) targets.set(branch, { ...targets.get(branch), branch, run });
  }
  return [...targets.values()].filter((target) => isBusy(context, target));
}

function isBusy(context: Context, target: BranchAgents): boolean {
  // An unattended agent that waited for its own run would wait for ever.
  const isOwnRun = context.host.env[UNATTENDED_VARIABLE] === target.branch;
  return (!isOwnRun && !!target.run?.isRunning()) || sessionsAt(context, target).some(({ state }) => state === 'busy');
}

function describe(context: Context, target: BranchAgents): AgentWaitResult['agents'][number] {
  const { branch, worktree } = target;
  const run = target.run && Run.read(context.repo, target.run.state.id);
  const shown = worktree && agentStatusOf(worktree);
  const agent = shown?.name ?? (run && parseAgent(run.state.agent).name);
  if (isBusy(context, target)) return { branch, agent, state: 'busy' };
  const status = sessionsAt(context, target).length > 0 ? undefined : run?.state.ending?.status;
  if (status) return { branch, agent, state: isSuccess(status) ? 'done' : 'failed', status };
  return { branch, agent, state: shown?.state ?? 'none' };
}
