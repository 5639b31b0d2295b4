// How far two commits have diverged.

import { asLines, type Git, type Sha } from '../run.ts';
import type { CommitPair } from './ranges.ts';

export interface Divergence {
  ahead: number;
  behind: number;
  /** Absent for unrelated histories, and for those whose meeting point a shallow clone lacks. */
  mergeBase?: Sha;
}

/** How many commits each side of each pair has that the other lacks, from one walk of the history. */
export async function divergences(git: Git, pairs: readonly CommitPair[]): Promise<Divergence[]> {
  const tips = [...new Set(pairs.flat())];
  const bits = new Map(tips.map((sha, index) => [sha, 1n << BigInt(index)]));
  // Commits that all the tips share change no count, so the walk ends at their merge base.
  const floor = (await git.text(['merge-base', '--octopus', ...tips], { allow: [1] })) || undefined;
  const input = asLines(floor ? [...tips, `^${floor}`] : tips);
  const groups = groupByReach(await git.lines(['rev-list', '--topo-order', '--parents', '--stdin'], { input }), bits);
  return pairs.map(([tip, other]) => {
    const [ours = 0n, theirs = 0n] = [bits.get(tip), bits.get(other)];
    const result: Divergence = { ahead: 0, behind: 0 };
    for (const [reach, { newest, size }] of groups) {
      if (reach & ours && reach & theirs) result.mergeBase ??= newest;
      else if (reach & ours) result.ahead += size;
      else if (reach & theirs) result.behind += size;
    }
    return { mergeBase: floor, ...result };
  });
}

/**
 * Groups commits by the set of tips that reach them, with one bit for each tip. `lines` has children before parents.
 */
function groupByReach(lines: string[], tips: Map<Sha, bigint>): Map<bigint, { newest: Sha; size: number }> {
  const pending = new Map(tips);
  const groups = new Map<bigint, { newest: Sha; size: number }>();
  for (const line of lines) {
    const [commit = '', ...parents] = line.split(' ');
    const reach = pending.get(commit) ?? 0n;
    pending.delete(commit);
    for (const parent of parents) pending.set(parent, (pending.get(parent) ?? 0n) | reach);
    const group = groups.get(reach) ?? { newest: commit, size: 0 };
    groups.set(reach, group);
    group.size++;
  }
  return groups;
}

/** How many commits `tip` has that `base` lacks, and the other way round. */
export async function aheadBehind(git: Git, tip: Sha, base: Sha): Promise<{ ahead: number; behind: number }> {
  if (tip === base) return { ahead: 0, behind: 0 };
  const counts = await git.text(['rev-list', '--left-right', '--count', `${tip}...${base}`, '--']);
  const [ahead = 0, behind = 0] = counts.split('\t').map(Number);
  return { ahead, behind };
}
