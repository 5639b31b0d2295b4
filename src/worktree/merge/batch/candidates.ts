// With `mergeBatch` above 1, each merge leaves an offer, so that the first in the queue can check it along with its own.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { statOf } from '../../../core/files.ts';
import { fileNameFor, randomId } from '../../../core/ids.ts';
import type { Sha } from '../../../git/run.ts';
import { identify, isAlive, type ProcessIdentity } from '../../../platform/processes/liveness.ts';
import { readStates, statePath, writeState } from '../../../state/store.ts';
import { mergeCommitMessage } from '../land.ts';
import type { Merge } from '../start.ts';

/** A merge that has started. The announcement holds while its file exists and its process is alive. */
export interface Announcement {
  id: string;
  process: ProcessIdentity;
  branch: string;
  /** The git directory of the branch's worktree, where the receipt goes. */
  gitDir: string;
  /** The checks and choices of the merge. Only merges with the same terms share a run of the checks. */
  terms: string;
}

/** A merge whose work is committed, and that waits in the queue. */
export interface Offer extends Announcement {
  tip: Sha;
  /** Unix milliseconds, with a fraction. */
  joined: number;
  mergeCommitMessage?: string;
}

/** How long the first in the queue waits for a merge that is still committing, counted from the last arrival. */
const PATIENCE_MS = 5000;
const POLL_MS = 25;

const directoryOf = ({ context, plan }: Merge): string => statePath(context.repo, 'offers', fileNameFor(plan.target));
const pathOf = (merge: Merge, { id }: Announcement): string => join(directoryOf(merge), `${id}.json`);
const isOffer = (each: Announcement): each is Offer => 'tip' in each;

/** Announces the merge for as long as `work` lasts, if it has checks to share. */
export async function withAnnouncement<T>(merge: Merge, work: (announced?: Announcement) => Promise<T>): Promise<T> {
  const { context, plan, worktree, hooks } = merge;
  const process = context.settings.get('mergeBatch') > 1 && hooks.has('pre-merge') && identify();
  if (!process || !worktree) return work();
  // Each member has approved its own checks, so the same text means that all have approved what runs.
  const terms = JSON.stringify([hooks.scripts('pre-merge'), !!plan.choices.push]);
  const announced = { id: randomId(), process, branch: plan.branch, gitDir: worktree.gitDir, terms };
  writeState(pathOf(merge, announced), announced);
  try {
    return await work(announced);
  } finally {
    withdraw(merge, announced);
  }
}

export function makeOffer(merge: Merge, announced: Announcement, tip: Sha): Offer {
  const joined = performance.timeOrigin + performance.now();
  const offer = { ...announced, tip, joined, mergeCommitMessage: mergeCommitMessage(merge.plan) };
  writeState(pathOf(merge, offer), offer);
  return offer;
}

/** A merge whose offer is withdrawn keeps its place in the queue, and is checked alone when its turn comes. */
export function withdraw(merge: Merge, offer: Announcement): void {
  rmSync(pathOf(merge, offer), { force: true });
}

export function stands(merge: Merge, offer: Announcement): boolean {
  return statOf(pathOf(merge, offer)) !== undefined && isAlive(offer.process) === true;
}

/** The merges that can share a run with `own`, in the order of their arrival and with `own` first. */
export async function gatherOffers(merge: Merge, own: Offer): Promise<Offer[]> {
  const { host, settings } = merge.context;
  const room = Math.floor(settings.get('mergeBatch')) - 1;
  for (;;) {
    const all = readStates<Announcement>(directoryOf(merge));
    for (const each of all) if (isAlive(each.process) === false) withdraw(merge, each);
    const others = all.filter((each) => each.branch !== own.branch && each.terms === own.terms && stands(merge, each));
    const offers = others.filter(isOffer).sort((a, b) => a.joined - b.joined);
    const lastArrival = Math.max(own.joined, ...offers.map(({ joined }) => joined));
    if (offers.length >= Math.min(room, others.length) || Date.now() - lastArrival > PATIENCE_MS)
      return [own, ...offers.slice(0, room)];
    await sleep(POLL_MS, undefined, { signal: host.signal });
  }
}
