import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { bestEffort, errno } from '../../core/failure.ts';
import { linuxProcesses } from './linux.ts';
import { macosProcesses } from './macos.ts';
import type { ProcessFacts, ProcessSource } from './process-source.ts';

const GRACE_MS = 3000;
const POLL_MS = 20;

export const processes: ProcessSource = existsSync('/proc/self/stat') ? linuxProcesses : macosProcesses;

/** The live members of a session. Programs such as `timeout` leave their process group, but not their session. */
export function sessionMembers(session: number): number[] {
  return processes.all().flatMap((row) => (row.session === session ? row.pid : []));
}

/** Signals a process, the session that the process leads, and all their descendants. */
export function signalTree(root: number, name: NodeJS.Signals): void {
  for (const { pid } of processTree(root)) bestEffort(() => process.kill(pid, name));
}

/**
 * Sends SIGTERM to the processes that `signalTree` reaches, and SIGKILL to those that are still alive after `GRACE_MS`.
 * Returns when all have gone, or after a second such wait.
 */
export async function endTree(root: number): Promise<void> {
  let tree: ProcessFacts[] = [];
  for (const signal of ['SIGTERM', 'SIGKILL'] as const) {
    // A child whose parent has ended is no longer a descendant, so the survivors count as roots too.
    tree = processTree(root, tree).filter(({ pid }) => pid !== process.pid);
    for (const { pid } of tree) bestEffort(() => process.kill(pid, signal));
    if (tree.length === 0) return;
    for (const deadline = Date.now() + GRACE_MS; tree.length > 0 && Date.now() < deadline; ) {
      await sleep(POLL_MS);
      tree = tree.filter(({ pid, started }) => processes.find(pid)?.started === started);
    }
  }
}

/**
 * The processor time used by the processes that `signalTree` reaches, and by the children that they have waited for.
 */
export function cpuSecondsOfTree(root: number): number {
  return processTree(root).reduce((sum, { cpuSeconds }) => sum + cpuSeconds, 0);
}

function processTree(root: number, others: readonly ProcessFacts[] = []): ProcessFacts[] {
  const table = processes.all();
  const isRoot = ({ pid, session }: ProcessFacts): boolean =>
    pid === root || session === root || others.some((other) => other.pid === pid);
  const tree = new Set(table.filter(isRoot));
  for (const { pid } of tree) for (const row of table) if (row.parent === pid) tree.add(row);
  return [...tree];
}

/** Signals a process group, if it is still there. */
export function signalGroup(leader: number | undefined, name: NodeJS.Signals): void {
  try {
    if (leader) process.kill(-leader, name);
  } catch (error) {
    if (errno(error) !== 'ESRCH' && errno(error) !== 'EPERM') throw error;
  }
}
