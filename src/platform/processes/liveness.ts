import { errno } from '../../core/failure.ts';
import type { ProcessFacts, WorkingDirectory } from './process-source.ts';
import { processes } from './process-table.ts';

/** Identifies one process for ever. Process ids are reused, but never with the same start time. */
export interface ProcessIdentity {
  pid: number;
  started: string;
  /** Linux's PID namespace. An id from another namespace, such as a container's, means nothing here. */
  namespace: string;
}

const ownNamespace = processes.namespace();
let ownFacts: ProcessFacts | undefined;

/** Undefined if the process has ended. */
export function identify(pid = process.pid): ProcessIdentity | undefined {
  const isOwn = pid === process.pid;
  if (isOwn) ownFacts ??= processes.find(pid);
  const facts = isOwn ? ownFacts : processes.find(pid);
  return facts && { pid, started: facts.started, namespace: ownNamespace };
}

/** Undefined if the process cannot be seen from here. A stopped process is alive; a zombie is not. */
export function isAlive({ pid, started, namespace }: ProcessIdentity): boolean | undefined {
  if (namespace !== ownNamespace) return undefined;
  const found = identify(pid);
  if (found) return found.started === started;
  return belongsToAnotherUser(pid) ? undefined : false;
}

/** The parent of this process, its parent and so on. */
export function ancestors(): ProcessFacts[] {
  const found = [];
  for (let next = processes.find(process.ppid); next && next.pid > 1; next = processes.find(next.parent)) {
    found.push(next);
  }
  return found;
}

/**
 * The working directory of each process, other than this process and its ancestors. Undefined where the system does not
 * say. On macOS this takes a noticeable time, so ask once for many directories.
 */
export function workingDirectories(): WorkingDirectory[] | undefined {
  const own = [process.pid, ...ancestors().map(({ pid }) => pid)];
  return processes.workingDirectories()?.filter(({ pid }) => !own.includes(pid));
}

function belongsToAnotherUser(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return errno(error) === 'EPERM';
  }
}
