import { Failure } from '../../core/failure.ts';
import { realPath, statOf } from '../../core/files.ts';
import { digest } from '../../core/ids.ts';
import { shellQuote, strong } from '../../core/text.ts';
import { decodeUserText, readUserText } from '../../core/user-files/user-text.ts';
import { requireShortTask } from '../run/preflight.ts';
import { type ListedTask, parseTaskList, type TaskList } from './parse.ts';

export interface NamedList extends TaskList {
  /** For messages. */
  name: string;
  /** Tells the list from other lists, and stays the same when the list is edited. */
  identity: string;
}

export function readListFile(path: string, name: string): NamedList {
  const text = statOf(path) && readUserText(path);
  if (text !== undefined) return listOf(text, name, realPath(path));
  const hint = /\s/.test(name)
    ? `If this is one task, run git worktree-llm --unattended -p ${shellQuote(name)}`
    : 'Name a file with one task a line, or - for standard input';
  throw new Failure('invalid_file', `There is no file ${strong(name)}`, { hint });
}

/** All piped lists share one identity, so an earlier run is recognized by its task alone. */
export function readPipedList(bytes: Buffer): NamedList {
  return listOf(decodeUserText(bytes, 'standard input'), 'standard input', '-');
}

/** For one task that several agents attempt. */
export function listOfOne(text: string): NamedList {
  requireShortTask(text, 'The task');
  const task: ListedTask = { text, line: 1, identity: digest(text) };
  return { name: 'this task', identity: digest(text), tasks: [task], strayLines: [] };
}

function listOf(text: string, name: string, identity: string): NamedList {
  const list = parseTaskList(text, name);
  for (const task of list.tasks) requireShortTask(task.text, `The task at ${strong(`${name}:${task.line}`)}`);
  return { ...list, name, identity };
}
