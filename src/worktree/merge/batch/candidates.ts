// With `mergeBatch` above 1, each merge stores a file that describes it, so that the first merge in the queue can find
// the others and check them along with its own work.

import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { statOf } from '../../../core/files.ts';
import { fileNameFor, randomId } from '../../../core/ids.ts';
import type { Sha } from '../../../git/run.ts';
import { identify, isAlive, type ProcessIdentity } from '../../../platform/processes/liveness.ts';
import { readStates, statePath, writeState } from '../../../state/store.ts';
import { mergeCommitMessage } from '../plan.ts';
import type { Merge } from '../running-merge.ts';

/** A merge that has started and may join a batch. It is a candidate while its file exists and its process is alive. */
export interface BatchCandidate {
  id: string;
  process: ProcessIdentity;
  branch: string;
  /** The git directory of the branch's worktree, where the batch leaves a `MemberResult`. */
  gitDir: string;
  /** The merge's checks, and whether it pushes. Only merges with the same terms share a batch. */
  terms: string;
}

/** A candidate whose work is committed, and that waits in the queue. */
export interface QueuedCandidate extends BatchCandidate {
  tip: Sha;
  /** When it joined the queue, in Unix milliseconds with a fraction. */
  joined: number;
  mergeCommitMessage?: string;
}

/** How long after the last arrival the first merge in the queue waits for candidates that are still committing. */
const PATIENCE_MS = 5000;
const POLL_MS = 25;

const directoryOf = ({ context, plan }: Merge): string => statePath(context.repo, 'offers', fileNameFor(plan.target));
const pathOf = (merge: Merge, { id }: BatchCandidate): string => join(directoryOf(merge), `${id}.json`);
const isQueued = (candidate: BatchCandidate): candidate is QueuedCandidate => 'tip' in candidate;

/** Makes the merge a candidate while `work` runs. `work` gets no candidate if the merge cannot share its checks. */
export async function asBatchCandidate<T>(merge: Merge, work: (candidate?: BatchCandidate) => Promise<T>): Promise<T> {
  const { context, plan, worktree, hooks, caller } = merge;
  const canShare = context.settings.get('mergeBatch') > 1 && hooks.has('pre-merge') && !caller.beforeLanding;
  const process = canShare ? identify() : undefined;
  if (!process || !worktree) return work();
  // Each member has approved its own checks, so the same text means that all have approved what runs.
  const terms = JSON.stringify([hooks.scripts('pre-merge'), !!plan.choices.push]);
  const candidate = { id: randomId(), process, branch: plan.branch, gitDir: worktree.gitDir, terms };
  writeState(pathOf(merge, candidate), candidate);
  try {
    return await work(candidate);
  } finally {
    withdraw(merge, candidate);
  }
}

export function markQueued(merge: Merge, candidate: BatchCandidate, tip: Sha): QueuedCandidate {
  const joined = performance.timeOrigin + performance.now();
  const queued = { ...candidate, tip, joined, mergeCommitMessage: mergeCommitMessage(merge.plan) };
  writeState(pathOf(merge, queued), queued);
  return queued;
}

/** A merge that is withdrawn keeps its place in the queue, and is checked alone when its turn comes. */
export function withdraw(merge: Merge, candidate: BatchCandidate): void {
  rmSync(pathOf(merge, candidate), { force: true });
}

export function isStillCandidate(merge: Merge, candidate: BatchCandidate): boolean {
  return statOf(pathOf(merge, candidate)) !== undefined && isAlive(candidate.process) === true;
}

/** The merges that can share a batch with `own`, in the order of their arrival and with `own` first. */
export async function gatherCandidates(merge: Merge, own: QueuedCandidate): Promise<QueuedCandidate[]> {
  const { host, settings } = merge.context;
  const room = Math.floor(settings.get('mergeBatch')) - 1;
  const canJoin = (other: BatchCandidate): boolean =>
    other.branch !== own.branch && other.terms === own.terms && isStillCandidate(merge, other);
  for (;;) {
    const all = readStates<BatchCandidate>(directoryOf(merge));
    for (const each of all) if (isAlive(each.process) === false) withdraw(merge, each);
    const others = all.filter(canJoin);
    const queued = others.filter(isQueued).sort((a, b) => a.joined - b.joined);
    const isComplete = queued.length >= Math.min(room, others.length);
    const lastArrival = Math.max(own.joined, ...queued.map(({ joined }) => joined));
    if (isComplete || Date.now() - lastArrival > PATIENCE_MS) return [own, ...queued.slice(0, room)];
    await sleep(POLL_MS, undefined, { signal: host.signal });
  }
}
