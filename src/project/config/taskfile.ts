// Reads Taskfiles to find which of them the user has to approve for the set-up task. Task cannot be asked before that:
// for a file that has `dotenv`, even `task --list-all` runs the `sh:` commands of its variables. After approval, Task
// decides.
import { dirname, join, resolve } from 'node:path';
import { parse } from 'yaml';
import { Failure } from '../../core/failure.ts';
import { realPath, statOf } from '../../core/files.ts';
import type { Host } from '../../core/host.ts';
import { strong } from '../../core/text.ts';
import { readUserText } from '../../core/user-files/user-text.ts';
import { expandHome } from '../../platform/paths.ts';

export const SETUP_TASK = 'setup-worktree';

/** In the order in which Task looks for them. */
const TASKFILES = ['', '.dist'].flatMap((dist) =>
  ['yml', 'yaml'].flatMap((ending) => [`Taskfile${dist}.${ending}`, `taskfile${dist}.${ending}`]),
);

const TEMPLATE_OR_REMOTE = /\{\{|\$|:\/\/|^git@/;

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

interface ParsedTaskfile {
  tasks?: Record<string, { aliases?: unknown; internal?: boolean } | null>;
  includes?: Record<string, string | Include | null>;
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
export function readTasks(host: Host, path: string, including: readonly string[] = []): Tasks {
  const file = { path, text: readUserText(path) ?? '' };
  const { tasks, includes } = parseTaskfile(file);
  const found: Tasks = { names: new Map(), isComplete: true };
  for (const [name, task] of Object.entries(tasks ?? {}))
    if (!task?.internal) for (const alias of [name, ...listOf(task?.aliases)]) found.names.set(alias, [file]);

  for (const [namespace, written] of Object.entries(includes ?? {})) {
    const include = typeof written === 'string' ? { taskfile: written } : (written ?? {});
    const location = String(include.taskfile).replace(/^\{\{\s*\.TASKFILE_DIR\s*\}\}/, '.');
    if (TEMPLATE_OR_REMOTE.test(location)) {
      found.isComplete &&= !include.flatten;
      continue;
    }
    const named = realPath(resolve(dirname(path), expandHome(host, location)));
    const innerPath = statOf(named)?.isDirectory() ? findTaskfile(named) : named;
    if (!innerPath || [path, ...including].includes(innerPath)) continue;
    const inner = readTasks(host, innerPath, [path, ...including]);
    found.isComplete &&= inner.isComplete || !include.flatten;
    for (const [name, files] of inner.names)
      for (const outerName of namesOutside(name, namespace, include)) found.names.set(outerName, [file, ...files]);
  }
  return found;
}

/** The names without a namespace by which the including Taskfile offers an included task. */
function namesOutside(task: string, namespace: string, { flatten, aliases, excludes }: Include): string[] {
  if (listOf(excludes).includes(task)) return [];
  if (flatten) return [task];
  // A namespace alone names its default task.
  return task === 'default' ? [namespace, ...listOf(aliases)] : [];
}

function parseTaskfile({ path, text }: Taskfile): ParsedTaskfile {
  try {
    return parse(text, { merge: true, logLevel: 'error' }) ?? {};
  } catch (error) {
    const reason = (error as Error).message.split('\n')[0]?.replace(/:$/, '');
    const hint = `Correct it, then run task ${SETUP_TASK}`;
    throw new Failure('invalid_file', `${strong(path)} is not valid YAML: ${reason}`, { hint });
  }
}

const listOf = (value: unknown): string[] => (Array.isArray(value) ? value.map(String) : []);
