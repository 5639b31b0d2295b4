// The task `setup-worktree` of a project's Taskfile, which runs in each new worktree.
import { relative } from 'node:path';
import type { Context } from '../../context/context.ts';
import { tolerate } from '../../core/failure.ts';
import type { Host } from '../../core/host.ts';
import { shellQuote, strong } from '../../core/text.ts';
import { readUserText } from '../../core/user-files/user-text.ts';
import { findProgram } from '../../platform/run/find-program.ts';
import { runProcess } from '../../platform/run/run-program.ts';
import type { Command, Pipeline } from './schema.ts';
import { findTaskfile, readTasks, SETUP_TASK } from './taskfile.ts';

/** Task's exit status for a name that it does not know. */
const NO_SUCH_TASK = 200;

/**
 * The set-up task as a command to approve. Its text is that of the Taskfiles that lead to the task. A Taskfile belongs
 * to another tool, so a Taskfile that cannot be read is only a warning.
 */
export function findSetupTask({ host, report }: Context, directory: string): Command | undefined {
  try {
    const path = findTaskfile(directory);
    const text = path && readUserText(path);
    // A Taskfile that neither names the task nor flattens an include cannot define the task, and is not parsed.
    if (!path || !text || !(text.includes(SETUP_TASK) || text.includes('flatten'))) return undefined;
    const { names, isComplete } = readTasks(host, path);
    const taskfiles = names.get(SETUP_TASK);
    if (!taskfiles && isComplete) return undefined;
    const included = (taskfiles ?? []).slice(1).map((file) => `\n# ${relative(directory, file.path)}\n${file.text}`);
    return { use: 'taskfile', text: text + included.join(''), file: relative(directory, path) };
  } catch (error) {
    const { message, hint } = tolerate(error);
    report.warn(message, hint);
    return undefined;
  }
}

/** As `findSetupTask`, unless a hook's `steps` run the task themselves, or Task is not installed. */
export function runnableSetupTask(context: Context, directory: string, steps: Pipeline): Command | undefined {
  if (steps.flat().some(({ text }) => text.includes(`task ${SETUP_TASK}`))) return undefined;
  const task = findSetupTask(context, directory);
  if (!task || findTaskProgram(context.host)) return task;
  const hint = `Install it from https://taskfile.dev, then run git -C ${shellQuote(directory)} worktree-run post-start`;
  context.report.warn(`Skipped ${strong(`task ${SETUP_TASK}`)}, as task is not installed`, hint);
  return undefined;
}

/** Asks Task whether it knows the set-up task. This may run the Taskfile's commands, so the file must be approved. */
export async function hasSetupTask(host: Host, directory: string): Promise<boolean> {
  // Unlike `--dry`, `--summary` does not run the task's preconditions.
  const question = ['--summary', SETUP_TASK];
  const { status } = await runProcess(host, findTaskProgram(host) ?? 'task', question, { cwd: directory });
  return status !== NO_SUCH_TASK;
}

/** Some distributions install Task as `go-task`, because `task` is Taskwarrior there. */
export function findTaskProgram(host: Host): string | undefined {
  return findProgram(host, 'go-task') ?? findProgram(host, 'task');
}
