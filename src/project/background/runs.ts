import { closeSync, openSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { HookLog } from '../../api/project.ts';
import type { Context } from '../../context/context.ts';
import { statOf } from '../../core/files.ts';
import type { Host } from '../../core/host.ts';
import { randomId } from '../../core/ids.ts';
import { listed, strong } from '../../core/text.ts';
import type { Checkout } from '../../git/worktrees/worktrees.ts';
import { identify, isAlive, type ProcessIdentity } from '../../platform/processes/liveness.ts';
import { processes, sessionMembers, signalGroup, signalTree } from '../../platform/processes/process-table.ts';
import { startHelper } from '../../platform/run/helper.ts';
import { checkoutStatePath, readState, readStates, writeState } from '../../state/store.ts';
import type { HookJob } from '../run/pipeline.ts';
import { commandLogDirectory } from './command-logs.ts';

/** One run of a background hook. Beside its record lie its `.job`, its `.log` and, once it has ended, its `.result`. */
interface HookRun {
  id: string;
  name: string;
  started: number;
  /** The leader of its process group; absent if the leader ended before it could be identified. */
  process?: ProcessIdentity;
}

/** The environment variable that holds a run's id in each of the run's processes. */
const RUN_VARIABLE = 'WORKTREE_HOOK_RUN';
const RUNS_KEPT = 5;
const PATIENCE_MS = 5000;

const directoryOf = (checkout: Checkout): string => checkoutStatePath(checkout, 'hooks');
const stemOf = (checkout: Checkout, id: string): string => join(directoryOf(checkout), id);
const runsIn = (checkout: Checkout): HookRun[] =>
  readStates<HookRun>(directoryOf(checkout)).sort((a, b) => b.started - a.started);

/** Starts a job that outlives this process. Its log is kept with `checkout`; returns the log's path. */
export function startInBackground(host: Host, checkout: Checkout, name: string, job: HookJob): string {
  forgetOldRuns(checkout, name);
  const id = `${name}-${randomId()}`;
  const stem = stemOf(checkout, id);
  writeState(`${stem}.job`, job);
  const log = openSync(`${stem}.log`, 'a', 0o600);
  try {
    const pid = startHelper(host, 'run-hook', [stem], { cwd: job.cwd, env: { [RUN_VARIABLE]: id }, log });
    writeState(`${stem}.json`, {
      id,
      name,
      started: Date.now(),
      process: pid ? identify(pid) : undefined,
    } satisfies HookRun);
  } finally {
    closeSync(log);
  }
  return `${stem}.log`;
}

/** Runs in the process that `startInBackground` starts: does the job, and records whether it succeeded. */
export async function serveJob(stem: string, work: (job: HookJob) => Promise<void>): Promise<void> {
  const job = readState<HookJob>(`${stem}.job`);
  rmSync(`${stem}.job`, { force: true });
  if (!job) return;
  let state: HookLog['state'] = 'failed';
  try {
    await work(job);
    state = 'done';
  } finally {
    // Writing would bring back the directory of a worktree that was removed meanwhile.
    if (statOf(`${stem}.log`)) writeState(`${stem}.result`, { state });
  }
}

/** After a hook has succeeded in the foreground, its earlier failure is no longer the worktree's state. */
export function markRepaired(checkout: Checkout, name: string): void {
  const run = runsIn(checkout).find((candidate) => candidate.name === name);
  if (run && stateOf(checkout, run) === 'failed') writeState(`${stemOf(checkout, run.id)}.result`, { state: 'done' });
}

/** The latest run of each background hook, newest first. */
export function hookLogs(checkout: Checkout): HookLog[] {
  return runsIn(checkout)
    .filter((run, index, runs) => runs.findIndex(({ name }) => name === run.name) === index)
    .map((run) => ({ name: run.name, path: `${stemOf(checkout, run.id)}.log`, state: stateOf(checkout, run) }));
}

/** The hooks that have not ended, each with the leader of its processes. */
export function runningHooks(checkout: Checkout): { name: string; pid: number }[] {
  return runsIn(checkout).flatMap((run) =>
    run.process && stateOf(checkout, run) === 'running' ? { name: run.name, pid: run.process.pid } : [],
  );
}

/** Undefined if no background hook has run here. */
export function setupState(checkout: Checkout): HookLog['state'] | undefined {
  const states = hookLogs(checkout).map(({ state }) => state);
  return (['failed', 'running', 'done'] as const).find((state) => states.includes(state));
}

/** Ends the processes that the worktree's background hooks still have, and waits until they have gone. */
export async function stopBackgroundHooks({ host, report }: Context, checkout: Checkout): Promise<void> {
  // A hook may itself be what is removing the worktree.
  const runs = runsIn(checkout).filter(({ id }) => id !== host.env[RUN_VARIABLE]);
  // A running `post-commit` gets time to finish, as the merge that removes the worktree has probably just started it.
  await waitUntil(() => !runs.some(({ name, process }) => name === 'post-commit' && process && isAlive(process)));
  const live = runs.filter(hasProcesses);
  for (const signal of ['SIGTERM', 'SIGKILL'] as const) {
    for (const leader of live.filter(hasProcesses).flatMap((run) => run.process?.pid ?? [])) {
      signalTree(leader, signal);
      signalGroup(leader, signal);
    }
    await waitUntil(() => !live.some(hasProcesses));
  }
  if (live.length > 0) report.info(`Stopped ${strong(listed([...new Set(live.map(({ name }) => name))]))}`);
}

function stateOf(checkout: Checkout, { id, process }: HookRun): HookLog['state'] {
  // The process is checked before the result is read. In the other order, a run that ended in between would seem to
  // have died without a result.
  const alive = process !== undefined && isAlive(process) !== false;
  return readState<Pick<HookLog, 'state'>>(`${stemOf(checkout, id)}.result`)?.state ?? (alive ? 'running' : 'failed');
}

/**
 * Whether any process of the run is left. After `server &`, processes outlive their session's leader. The session's id
 * may have been reused since, so only the processes that have this run's id in their environment count.
 */
function hasProcesses({ id, process }: HookRun): boolean {
  if (!process) return false;
  const isLeaderAlive = isAlive(process);
  if (isLeaderAlive !== false) return isLeaderAlive === true;
  return (
    !identify(process.pid) &&
    sessionMembers(process.pid).some((pid) => processes.startedWith(pid, `${RUN_VARIABLE}=${id}`))
  );
}

function forgetOldRuns(checkout: Checkout, name: string): void {
  const old = runsIn(checkout).filter((run) => run.name === name);
  for (const { id } of old.slice(RUNS_KEPT - 1).filter((run) => !hasProcesses(run))) {
    for (const ending of ['json', 'job', 'log', 'result']) rmSync(`${stemOf(checkout, id)}.${ending}`, { force: true });
    rmSync(commandLogDirectory(`${stemOf(checkout, id)}.log`), { force: true, recursive: true });
  }
}

async function waitUntil(holds: () => boolean): Promise<void> {
  for (const deadline = Date.now() + PATIENCE_MS; !holds() && Date.now() < deadline; ) await sleep(20);
}
