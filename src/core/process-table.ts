import { existsSync, readFileSync } from 'node:fs';
import { childProcess } from './builtins.ts';
import { bestEffort } from './failure.ts';
import { listDirectory } from './files.ts';

interface ProcessRow {
  pid: number;
  parent: number;
  group: number;
}

/** The live members of a process group. */
export function membersOf(group: number): number[] {
  if (!bestEffort(() => process.kill(-group, 0))) return [];
  return processTable().flatMap((row) => (row.group === group ? row.pid : []));
}

/** Signals a process and all that it started, for one that has no group of its own. */
export function signalTree(root: number, name: NodeJS.Signals): void {
  const table = processTable();
  const tree = new Set([root]);
  for (const pid of tree) for (const row of table) if (row.parent === pid) tree.add(row.pid);
  for (const pid of tree) bestEffort(() => process.kill(pid, name));
}

/** Whether a process was started with this `NAME=value`. Undefined where the system does not say. */
export function startedWith(pid: number, variable: string): boolean | undefined {
  return bestEffort(() => readFileSync(`/proc/${pid}/environ`, 'latin1').split('\0').includes(variable));
}

function processTable(): ProcessRow[] {
  const lines = existsSync('/proc/self/stat')
    ? linesFromProc()
    : askPs('-A', '-o', 'pid=,state=,ppid=,pgid=').split('\n');
  return lines.flatMap((line) => {
    const [pid, state, parent, group] = line.trim().split(/\s+/);
    return state && !/^[ZX]/.test(state) ? { pid: Number(pid), parent: Number(parent), group: Number(group) } : [];
  });
}

function linesFromProc(): string[] {
  return listDirectory('/proc')
    .filter((name) => /^\d+$/.test(name))
    .map((pid) => bestEffort(() => readFileSync(`/proc/${pid}/stat`, 'utf8').replace(/\(.*\)/s, '')) ?? '');
}

/** For systems without /proc. */
export function askPs(...args: string[]): string {
  return childProcess().spawnSync('/bin/ps', args, { encoding: 'utf8', env: { LC_ALL: 'C', TZ: 'UTC' } }).stdout ?? '';
}
