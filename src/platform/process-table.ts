import { existsSync } from 'node:fs';
import { bestEffort } from '../core/failure.ts';
import { linuxProcesses } from './linux.ts';
import { macosProcesses } from './macos.ts';
import type { ProcessSource } from './process-source.ts';

export const processes: ProcessSource = existsSync('/proc/self/stat') ? linuxProcesses : macosProcesses;

export const { commandLine: commandLineOf, startedWith } = processes;

/** The live members of a session. Programs such as `timeout` leave their process group, but not their session. */
export function membersOf(session: number): number[] {
  return processes.all().flatMap((row) => (row.session === session ? row.pid : []));
}

/** Signals a process, its session if it leads one, and all their descendants. */
export function signalTree(root: number, name: NodeJS.Signals): void {
  const table = processes.all();
  const tree = new Set([root, ...table.flatMap((row) => (row.session === root ? row.pid : []))]);
  for (const pid of tree) for (const row of table) if (row.parent === pid) tree.add(row.pid);
  for (const pid of tree) bestEffort(() => process.kill(pid, name));
}
