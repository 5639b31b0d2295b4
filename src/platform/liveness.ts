import { existsSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { bestEffort, errno } from '../core/failure.ts';
import { askPs } from './process-table.ts';

/** Names a process for good: ids are reused, but not with the same start time. */
export interface ProcessIdentity {
  pid: number;
  started: string;
  /** Linux's PID namespace. An id from another one, such as a container's, means nothing here. */
  namespace: string;
}

const hasProc = existsSync('/proc/self/stat');
const ownNamespace = hasProc ? (bestEffort(() => readlinkSync('/proc/self/ns/pid'))?.replace(/\D/g, '') ?? '') : '';

/** Undefined if the process has ended. */
export function identify(pid = process.pid): ProcessIdentity | undefined {
  const facts = inspect(pid);
  return facts && { pid, started: facts.started, namespace: ownNamespace };
}

/** Undefined if it cannot be known from here. A stopped process is alive; a zombie is not. */
export function isAlive({ pid, started, namespace }: ProcessIdentity): boolean | undefined {
  if (namespace !== ownNamespace) return undefined;
  const facts = inspect(pid);
  if (facts) return facts.started === started;
  return belongsToAnotherUser(pid) ? undefined : false;
}

/** Our parent, its parent and so on, with their program names. */
export function ancestors(): { pid: number; name: string }[] {
  const found = [];
  for (let pid = process.ppid; pid > 1; ) {
    const facts = inspect(pid);
    if (!facts) break;
    found.push({ pid, name: facts.name });
    pid = facts.parent;
  }
  return found;
}

/** The other processes that we can see, with their working directories. Undefined where the system does not say. */
export function workingDirectories(): { name: string; cwd: string }[] | undefined {
  if (!hasProc) return undefined;
  const ours = [process.pid, ...ancestors().map(({ pid }) => pid)];
  const others = readdirSync('/proc')
    .map(Number)
    .filter((pid) => pid > 0 && !ours.includes(pid));
  return others.flatMap((pid) => {
    const cwd = bestEffort(() => readlinkSync(`/proc/${pid}/cwd`));
    return cwd ? { name: fromProc(pid)?.name ?? 'a process', cwd } : [];
  });
}

interface ProcessFacts {
  name: string;
  parent: number;
  started: string;
}

function inspect(pid: number): ProcessFacts | undefined {
  return hasProc ? fromProc(pid) : fromPs(pid);
}

function fromProc(pid: number): ProcessFacts | undefined {
  const stat = bestEffort(() => readFileSync(`/proc/${pid}/stat`, 'utf8'));
  if (!stat) return undefined;
  const nameEnd = stat.lastIndexOf(')');
  const [state, parent, ...rest] = stat.slice(nameEnd + 2).split(' ');
  if (state === 'Z' || state === 'X') return undefined;
  return { name: stat.slice(stat.indexOf('(') + 1, nameEnd), parent: Number(parent), started: rest[17] ?? '' };
}

function fromPs(pid: number): ProcessFacts | undefined {
  const [state, parent, ...rest] = askPs('-o', 'state=,ppid=,lstart=,ucomm=', '-p', String(pid)).trim().split(/\s+/);
  if (!state || state.startsWith('Z')) return undefined;
  return {
    name: rest.slice(5).join(' '),
    parent: Number(parent),
    started: rest.slice(0, 5).join('').replaceAll(':', ''),
  };
}

function belongsToAnotherUser(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return errno(error) === 'EPERM';
  }
}
