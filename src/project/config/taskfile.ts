// Reads Taskfiles to find which of them the user has to approve for the set-up task. Task cannot be asked before that: for
// a file that has `dotenv`, even `task --list-all` runs the `sh:` commands of its variables. After approval, Task decides.

import { dirname, join, relative, resolve } from 'node:path';
import { parse } from 'yaml';
import type { Context } from '../../context/context.ts';
import { Failure, tolerate } from '../../core/failure.ts';
import { realPath, statOf } from '../../core/files.ts';
import type { Host } from '../../core/host.ts';
import { shellQuote, strong } from '../../core/text.ts';
import { readUserText } from '../../core/user-files/user-text.ts';
import { expandHome } from '../../platform/paths.ts';
import { findProgram } from '../../platform/run/find-program.ts';
import { runProcess } from '../../platform/run/run-program.ts';
import type { Command, Pipeline } from './schema.ts';

export const SETUP_TASK = 'setup-worktree';
/** Task's exit status for a name that it does not know. */
const NO_SUCH_TASK = 200;

/** In the order in which Task looks for them. */
const TASKFILES = ['', '.dist'].flatMap((dist) =>
  ['yml', 'yaml'].flatMap((ending) => [`Taskfile${dist}.${ending}`, `taskfile${dist}.${ending}`]),
);

interface Taskfile {
  path: string;
  text: string;
}

interface Include {
  taskfile?: unknown;
  flatten?: boolean;
  aliases?: unknown;
  excludes?: unknown;
}

interface Tasks {
  /** Each name that `task <name>` takes, with the Taskfiles on the way to its definition. */
  names: Map<string, Taskfile[]>;
  /** False if a flattened include is remote, or its path is a template, so that only Task can follow it. */
  isComplete: boolean;
}

/** The path of the Taskfile that `task` would read in a directory. */
export function findTaskfile(directory: string): string | undefined {
  return TASKFILES.map((name) => join(directory, name)).find(statOf);
}

/** The tasks without a namespace: a Taskfile's own, their aliases, and those that it includes. */
export async function readTasks(host: Host, path: string, including: readonly string[] = []): Promise<Tasks> {
  const file = { path, text: readUserText(path) ?? '' };
  const { tasks, includes } = await parseTaskfile(file);
  const found: Tasks = { names: new Map(), isComplete: true };
  for (const [name, task] of Object.entries(tasks ?? {}))
    if (!task?.internal) for (const alias of [name, ...listOf(task?.aliases)]) found.names.set(alias, [file]);

  for (const [namespace, written] of Object.entries(includes ?? {})) {
    const include = typeof written === 'string' ? { taskfile: written } : (written ?? {});
    const location = String(include.taskfile).replace(/^\{\{\s*\.TASKFILE_DIR\s*\}\}/, '.');
    if (/\{\{|\$|:\/\/|^git@/.test(location)) {
      found.isComplete &&= !include.flatten;
      continue;
    }
    const named = realPath(resolve(dirname(path), expandHome(host, location)));
    const innerPath = statOf(named)?.isDirectory() ? findTaskfile(named) : named;
    if (!innerPath || [path, ...including].includes(innerPath)) continue;
    const inner = await readTasks(host, innerPath, [path, ...including]);
    found.isComplete &&= inner.isComplete || !include.flatten;
    for (const [name, files] of inner.names) {
      // A namespace alone names its default task.
      const outerNames = include.flatten ? [name] : name === 'default' ? [namespace, ...listOf(include.aliases)] : [];
      if (!listOf(include.excludes).includes(name))
        for (const outer of outerNames) found.names.set(outer, [file, ...files]);
    }
  }
  return found;
}

/**
 * The set-up task, as the Taskfiles that lead to it, which are what the user approves. A Taskfile that cannot be read is
 * a warning, as it is another tool's file.
 */
export async function findSetupTask({ host, report }: Context, directory: string): Promise<Command | undefined> {
  try {
    const path = findTaskfile(directory);
    const text = path && readUserText(path);
    // Only a Taskfile that names the task or includes another can define it, so most Taskfiles need not be parsed.
    if (!path || !text || !(text.includes(SETUP_TASK) || text.includes('flatten'))) return undefined;
    const { names, isComplete } = await readTasks(host, path);
    const way = names.get(SETUP_TASK);
    if (!way && isComplete) return undefined;
    const included = (way ?? []).slice(1).map((file) => `\n# ${relative(directory, file.path)}\n${file.text}`);
    return { use: 'taskfile', text: text + included.join(''), file: relative(directory, path) };
  } catch (error) {
    const { message, hint } = tolerate(error);
    report.warn(message, hint);
    return undefined;
  }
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

/** Some distributions call it `go-task`, as `task` is Taskwarrior there. */
export function findTaskProgram(host: Host): string | undefined {
  return findProgram(host, 'go-task') ?? findProgram(host, 'task');
}

async function parseTaskfile({ path, text }: Taskfile): Promise<{
  tasks?: Record<string, { aliases?: unknown; internal?: boolean } | null>;
  includes?: Record<string, string | Include | null>;
}> {
  try {
    return parse(text, { merge: true, logLevel: 'error' }) ?? {};
  } catch (error) {
    const reason = (error as Error).message.split('\n')[0]?.replace(/:$/, '');
    const hint = `Correct it, then run task ${SETUP_TASK}`;
    throw new Failure('invalid_file', `${strong(path)} is not valid YAML: ${reason}`, { hint });
  }
}

const listOf = (value: unknown): string[] => (Array.isArray(value) ? value.map(String) : []);
