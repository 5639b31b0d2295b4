// What `git worktree-llm --unattended` and `git worktree-tasks` have in common.
import type { TaskResult, TasksResult } from '../../api/tasks.ts';
import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { listed, plural, strong } from '../../core/text.ts';
import type { ListChoices } from '../../tasks/list/attempts.ts';
import { listOfOne, type NamedList } from '../../tasks/list/read.ts';
import { runList } from '../../tasks/list/run-list.ts';
import { readTail } from '../../tasks/log.ts';
import type { RunChoices } from '../../tasks/run/active-run.ts';
import type { Placement } from '../../tasks/run/create-worktree.ts';
import { isSuccess } from '../../tasks/run/result.ts';
import { runUnattended } from '../../tasks/single-task.ts';
import { TaskDisplay } from '../../terminal/task-display.ts';
import { durationOf } from '../../terminal/views/tasks.ts';

interface Shown<Result> {
  document: Result;
  exitStatus: number;
}

const CHECK_OUTPUT_BYTES = 2000;

/** Runs a task list while showing its progress, and then shows the summary. */
export async function showList(
  context: Context,
  list: NamedList,
  choices: ListChoices,
  json: boolean,
): Promise<Shown<TasksResult>> {
  // Each run adds an exit listener to the process, and Node warns of a leak above ten listeners.
  process.setMaxListeners(0);
  const tasks = await runList(context, list, choices, (rows, work) =>
    new TaskDisplay(context, rows, json).during(work),
  );
  return { document: { dry_run: false, tasks }, exitStatus: tasks.every(({ status }) => isSuccess(status)) ? 0 : 1 };
}

/** Has each of several agents attempt one task. */
export function showContest(
  context: Context,
  task: string,
  choices: RunChoices & { placement: Placement },
  json: boolean,
): Promise<Shown<TasksResult>> {
  if (choices.placement.branch === undefined)
    return showList(context, listOfOne(task), { ...choices, jobs: choices.agents.length, restart: false }, json);
  const hint = "Leave out the branch's name: each is then named after the task and its agent";
  throw new Failure('usage', 'Each of several agents needs a branch of its own', { hint });
}

export async function showRun(
  context: Context,
  task: string,
  choices: RunChoices,
  placement: Placement,
): Promise<Shown<TaskResult>> {
  const document = await runUnattended(context, task, choices, placement);
  return { document, exitStatus: reportRun(context, document) };
}

/** Tells the user how one run has ended, and returns the exit status. */
function reportRun({ report }: Context, result: TaskResult): number {
  const { status, branch = '', size, seconds, refused_tools, reason = '', next, log } = result;
  if (refused_tools.length > 0) {
    const hint = "To allow one, change the agent's own permission rules, or give its flag after --";
    report.warn(`${result.agent} was refused ${strong(listed(refused_tools, 10))}`, hint);
  }
  if (isSuccess(status)) {
    const changes = size ? `${plural(size.files, 'file')}, +${size.added} -${size.deleted}, ` : '';
    report.done(`${strong(branch)} is ${status} (${changes}${durationOf(seconds)})`);
    if (next) report.hint(`To ${status === 'merged' ? 'take it back' : 'land it'}, run ${next}`);
    return 0;
  }
  if (status === 'checks_failed' && log) report.quote(readTail(log, CHECK_OUTPUT_BYTES));
  report.warn(reason);
  report.info(`The work is kept, and the same command goes on with it. The log is ${log}`);
  if (next) report.hint(`Next, run ${next}`);
  return status === 'conflict' ? 3 : 1;
}
