import { rmdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { bestEffort, errno, Failure } from '../core/failure.ts';
import { listDirectory, readText, statOf } from '../core/files.ts';
import type { Host } from '../core/host.ts';
import { randomId } from '../core/ids.ts';
import { strong } from '../core/text.ts';
import { ancestors, identify, isAlive, type ProcessIdentity } from '../platform/processes/liveness.ts';
import { explainWriteError, makeDirectory } from './writable.ts';

interface LockOptions {
  /** Names this holder in the message that later waiters see. */
  label?: string;
  /** Called each time the lock has a new holder. `labelsAhead` reads the labels of the tickets ahead, in order. */
  onWait?: (labelsAhead: () => string[]) => void;
}

/** An attempt to take a ticket fails only if another process wins a race, so this limit is not reached by chance. */
const MOST_ATTEMPTS = 1000;
const HEARTBEAT_MS = 5000;
const LONGEST_PAUSE_MS = 2000;
/** A holder that cannot be seen, as in another container, counts as dead after this long without a heartbeat. */
const SILENT_FOR_DEAD_MS = 60_000;

/**
 * Runs `work` while no one else holds the lock at `directory`, first come first served. The lock is not re-entrant.
 *
 * Each waiter has a ticket file named for its number and its process, and holds the lock when no live ticket sorts
 * before its own. A ticket ends with its process, so no time limit can take the lock from a slow holder.
 */
export async function withLock<T>(
  host: Host,
  directory: string,
  work: () => T | Promise<T>,
  options: LockOptions = {},
): Promise<T> {
  const ticket = takeTicket(directory, options.label ?? '');
  const path = join(directory, ticket);
  const heartbeat = setInterval(() => bestEffort(() => utimesSync(path, new Date(), new Date())), HEARTBEAT_MS).unref();
  try {
    await waitForTurn(host, directory, ticket, options.onWait);
    return await work();
  } finally {
    clearInterval(heartbeat);
    rmSync(path, { force: true });
    bestEffort(() => rmdirSync(directory));
  }
}

/** Whether anyone holds the lock or waits for it. */
export function isLocked(directory: string): boolean {
  return tickets(directory).some((ticket) => isLive(directory, ticket));
}

/** The labels of all who hold the lock or wait for it. */
export function labelsInLine(directory: string): string[] {
  return labelsOf(directory, tickets(directory));
}

function takeTicket(directory: string, label: string): string {
  const self = identify();
  for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
    const number = String(Number.parseInt(tickets(directory).at(-1) ?? '0', 10) + 1).padStart(10, '0');
    const ticket = [number, process.pid, self?.started, self?.namespace, randomId()].join('-');
    const path = join(directory, ticket);
    try {
      makeDirectory(directory);
      writeFileSync(path, label);
      // A process with a later ticket may have listed the tickets before this one existed, and taken the lock. So a
      // ticket is kept only if it is the last.
      if (tickets(directory).at(-1) === ticket) return ticket;
    } catch (error) {
      bestEffort(() => rmSync(path));
      // The last holder to leave removes the directory, and may just have done so.
      if (errno(error) !== 'ENOENT') throw explainWriteError(directory, error);
    }
    rmSync(path, { force: true });
  }
  throw new Failure('file_system', `Cannot take the lock ${strong(directory)}`, {
    hint: 'Check that path and its permissions, then run the same command again',
  });
}

async function waitForTurn(host: Host, directory: string, own: string, onWait: LockOptions['onWait']): Promise<void> {
  let announced = '';
  for (const joined = Date.now(); ; ) {
    const ahead = tickets(directory).filter((ticket) => ticket < own);
    const [first] = ahead;
    if (!first) return;
    if (!isLive(directory, first)) {
      rmSync(join(directory, first), { force: true });
      continue;
    }
    if (first !== announced) {
      refuseIfHeldByCaller(first);
      onWait?.(() => labelsOf(directory, ahead));
    }
    announced = first;
    await sleep(pauseBeforeNextLook(ahead.length, Date.now() - joined), undefined, { signal: host.signal });
  }
}

/** The next waiter in line polls often. Waiters far back poll seldom, which adds at most a tenth to their wait. */
function pauseBeforeNextLook(ahead: number, waitedMs: number): number {
  return Math.min(10 * ahead ** 2, Math.max(2, waitedMs / 10), LONGEST_PAUSE_MS);
}

/** A command in a hook would wait for ever for a lock that is held by the command which runs that hook. */
function refuseIfHeldByCaller(ticket: string): void {
  const holder = holderOf(ticket);
  if (!isAlive(holder) || !ancestors().some(({ pid }) => pid === holder.pid)) return;
  throw new Failure('operation_in_progress', 'This command needs a lock that the command running this hook holds', {
    hint: 'Move it to a post- hook, which runs afterwards',
  });
}

function holderOf(ticket: string): ProcessIdentity {
  const [, pid, started = '', namespace = ''] = ticket.split('-');
  return { pid: Number(pid), started, namespace };
}

function tickets(directory: string): string[] {
  return listDirectory(directory)
    .filter((name) => /^\d{10}-/.test(name))
    .sort();
}

function labelsOf(directory: string, inLine: readonly string[]): string[] {
  return inLine.flatMap((ticket) => readText(`${directory}/${ticket}`) || []);
}

function isLive(directory: string, ticket: string): boolean {
  return isAlive(holderOf(ticket)) ?? Date.now() - (statOf(join(directory, ticket))?.mtimeMs ?? 0) < SILENT_FOR_DEAD_MS;
}
