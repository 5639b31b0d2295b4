// A task list, from top to bottom: plan the attempts, have the project's commands approved, run a few at a time.
import pLimit from 'p-limit';
import type { ListedTaskResult } from '../../api/tasks.ts';
import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import type { Reporter } from '../../core/reporter.ts';
import { strong } from '../../core/text.ts';
import { isLocked, withLock } from '../../state/lock.ts';
import { statePath } from '../../state/store.ts';
import type { RunOptions, RunProgress } from '../run/active-run.ts';
import { preflight } from '../run/preflight.ts';
import { isSuccess, taskResultOf, withNextCommand } from '../run/result.ts';
import { runTask } from '../run/run-task.ts';
import { Run, requestKey } from '../run-record.ts';
import { type Attempt, type ListChoices, listedResult, planAttempts, unstartedResult } from './attempts.ts';
import type { NamedList } from './read.ts';

/** Shows a list while it runs. An `index` counts the rows that the display was started with. */
export interface ListDisplay {
  /** Gets the runs' messages, which their logs have too. */
  report: Reporter;
  progress(index: number, progress: RunProgress): void;
  ended(index: number, result: ListedTaskResult): void;
}

type WithDisplay = (
  rows: ListedTaskResult[],
  work: (display: ListDisplay) => Promise<ListedTaskResult[]>,
) => Promise<ListedTaskResult[]>;

/** What a run of the list would do. */
export async function previewList(
  context: Context,
  list: NamedList,
  choices: ListChoices,
): Promise<ListedTaskResult[]> {
  return rowsOf(context, await planAttempts(context, list, choices));
}

export function runList(
  caller: Context,
  list: NamedList,
  choices: ListChoices,
  withDisplay: WithDisplay,
): Promise<ListedTaskResult[]> {
  return withListLock(caller, list, async () => {
    const attempts = await planAttempts(caller, list, choices);
    const rows = await rowsOf(caller, attempts);
    if (rows.every(({ earlier }) => earlier)) return withDisplay(rows, async () => rows);
    const { context, options } = await preflight(caller, choices, choices.placement);
    return withDisplay(rows, (display) =>
      runAttempts({ ...context, report: display.report }, attempts, { ...choices, ...options }, display),
    );
  });
}

function rowsOf({ repo }: Context, attempts: readonly Attempt[]): Promise<ListedTaskResult[]> {
  return pLimit(1).map(attempts, async (attempt) => {
    const { previous } = attempt;
    if (previous.kind !== 'succeeded') return unstartedResult(attempt, 'pending');
    return listedResult(attempt, await taskResultOf(repo, previous.run, previous.ending));
  });
}

/** A second run of the same list would do each task twice. */
function withListLock<T>({ repo, host }: Context, list: NamedList, work: () => Promise<T>): Promise<T> {
  const contents = list.identity === '-' && list.tasks.map(({ identity }) => identity);
  const lock = statePath(repo, 'locks', `list-${requestKey([list.identity, contents])}`);
  if (!isLocked(lock)) return withLock(host, lock, work);
  const hint = 'Let that command finish. To see its agents, run git worktree-list';
  throw new Failure('operation_in_progress', `Another command is running ${strong(list.name)}`, { hint });
}

async function runAttempts(
  context: Context,
  attempts: readonly Attempt[],
  options: ListChoices & RunOptions,
  display: ListDisplay,
): Promise<ListedTaskResult[]> {
  const { repo, host } = context;
  const withinJobLimit = pLimit(options.jobs);
  const results = new Map<Attempt | undefined, Promise<ListedTaskResult>>();

  const carryOut = async (attempt: Attempt, index: number): Promise<ListedTaskResult> => {
    const { task, agent, key, previous } = attempt;
    if (previous.kind === 'succeeded')
      return listedResult(attempt, await taskResultOf(repo, previous.run, previous.ending));
    const parent = await results.get(attempt.parent);
    if (parent && !isSuccess(parent.status))
      return unstartedResult(attempt, 'skipped', `Its parent, on line ${parent.line}, did not succeed`);
    const start = parent ? { base: branchWithWorkOf(parent) } : options.placement;
    const placement = { ...start, suffix: options.agents.length > 1 ? agent.name : undefined };
    return withinJobLimit(async () => {
      host.signal.throwIfAborted();
      const run = previous.kind === 'unfinished' ? previous.run : Run.create(repo, key, task.text, agent.command);
      const onProgress = (progress: RunProgress): void => display.progress(index, progress);
      return listedResult(attempt, await runTask(context, { run, agent, options, placement, onProgress }));
    });
  };
  for (const [index, attempt] of attempts.entries()) {
    const show = (result: ListedTaskResult): ListedTaskResult => {
      display.ended(index, result);
      return result;
    };
    results.set(attempt, carryOut(attempt, index).then(show));
  }
  // After an interruption, every agent must have ended before the command does.
  await Promise.allSettled(results.values());
  return pLimit(1).map(await Promise.all(results.values()), (result) => withNextCommand(repo, result));
}

function branchWithWorkOf({ status, target, branch }: ListedTaskResult): string | undefined {
  return status === 'merged' ? target : branch;
}
