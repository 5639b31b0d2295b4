import { join } from 'node:path';
import type { Context } from '../../context/context.ts';
import { tolerate } from '../../core/failure.ts';
import type { Host } from '../../core/host.ts';
import { strong } from '../../core/text.ts';
import { readUserText } from '../../core/user-text.ts';
import { findProgram } from '../../platform/process.ts';
import type { Command, Pipeline } from './schema.ts';

export const SETUP_TASK = 'setup-worktree';

/** In the order in which Task looks for them. */
const TASKFILES = ['', '.dist'].flatMap((dist) =>
  ['yml', 'yaml'].flatMap((ending) => [`Taskfile${dist}.${ending}`, `taskfile${dist}.${ending}`]),
);

/** The Taskfile that `task` would read in a directory. */
export function readTaskfile(directory: string): Command | undefined {
  for (const file of TASKFILES) {
    const text = readUserText(join(directory, file));
    if (text !== undefined) return { use: 'taskfile', text, file };
  }
  return undefined;
}

/** The Taskfile, if it defines the set-up task. One that cannot be read is a warning: it is another tool's file. */
export async function findSetupTask({ report }: Context, directory: string): Promise<Command | undefined> {
  try {
    const taskfile = readTaskfile(directory);
    if (!taskfile?.text.includes(SETUP_TASK)) return undefined;
    const document = (await import('yaml')).parseDocument(taskfile.text);
    const [fault] = document.errors;
    if (!fault) return document.hasIn(['tasks', SETUP_TASK]) ? taskfile : undefined;
    const reason = fault.message.split('\n')[0]?.replace(/:$/, '');
    report.warn(
      `${strong(`${taskfile.file}`)} is not valid YAML: ${reason}`,
      `Correct it, then run task ${SETUP_TASK}`,
    );
  } catch (error) {
    const { message, hint } = tolerate(error);
    report.warn(message, hint);
  }
  return undefined;
}

/** As `findSetupTask`, unless a hook's `steps` run the task themselves, or Task is not installed. */
export async function runnableSetupTask(
  context: Context,
  directory: string,
  steps: Pipeline,
): Promise<Command | undefined> {
  if (steps.flat().some(({ text }) => text.includes(`task ${SETUP_TASK}`))) return undefined;
  const task = await findSetupTask(context, directory);
  if (!task || findTaskProgram(context.host)) return task;
  const hint = 'Install it from https://taskfile.dev, then run git worktree-run post-start in that worktree';
  context.report.warn(`Skipped ${strong(`task ${SETUP_TASK}`)}, as task is not installed`, hint);
  return undefined;
}

/** Some distributions call it `go-task`, as `task` is Taskwarrior there. */
export function findTaskProgram(host: Host): string | undefined {
  return findProgram(host, 'go-task') ?? findProgram(host, 'task');
}
