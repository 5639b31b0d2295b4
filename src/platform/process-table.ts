import { existsSync, readFileSync } from 'node:fs';
import { childProcess } from '../core/builtins.ts';
import { bestEffort } from '../core/failure.ts';
import { listDirectory } from '../core/files.ts';

interface ProcessRow {
  pid: number;
  parent: number;
  /** Where `ps` must be asked, its process group stands in. */
  session: number;
}

/** The live members of a session. Programs such as `timeout` leave their process group, but not that. */
export function membersOf(session: number): number[] {
  return processTable().flatMap((row) => (row.session === session ? row.pid : []));
}

/** Signals a process, its session if it leads one, and all their descendants. */
export function signalTree(root: number, name: NodeJS.Signals): void {
  const table = processTable();
  const tree = new Set([root, ...table.flatMap((row) => (row.session === root ? row.pid : []))]);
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
    const [pid, state, parent, group, session = group] = line.trim().split(/\s+/);
    return state && !/^[ZX]/.test(state) ? { pid: Number(pid), parent: Number(parent), session: Number(session) } : [];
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
