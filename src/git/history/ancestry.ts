// Which commit descends from which, and where two histories meet.

import { mapInParallel } from '../../core/parallel.ts';
import { asLines, type Git, type Sha } from '../run.ts';
import { divergences } from './ahead-behind.ts';
import type { CommitPair } from './ranges.ts';

export async function isAncestor(git: Git, ancestor: Sha, descendant: Sha): Promise<boolean> {
  return ancestor === descendant || git.holds(['merge-base', '--is-ancestor', ancestor, descendant]);
}

/** Undefined for unrelated histories, and for related ones whose meeting point a shallow clone lacks. */
export async function mergeBase(git: Git, a: Sha, b: Sha): Promise<Sha | undefined> {
  return a === b ? a : (await git.text(['merge-base', a, b], { allow: [1] })) || undefined;
}

/** `mergeBase` of each `[tip, target]`. It is quickest when there are few targets, which contain most of the tips. */
export async function mergeBases(git: Git, pairs: readonly CommitPair[]): Promise<(Sha | undefined)[]> {
  if (pairs.length <= 2) return Promise.all(pairs.map(([tip, target]) => mergeBase(git, tip, target)));
  const targets = [...new Set(pairs.map(([, target]) => target))];
  const tipsOf = (target: Sha): Sha[] => pairs.flatMap(([tip, other]) => (other === target ? tip : []));
  const lacking = await mapInParallel(targets, (target) => commitsBeyond(git, tipsOf(target), [target]));
  const forked = pairs.filter(([tip, target]) => lacking[targets.indexOf(target)]?.has(tip));
  const measured = forked.length > 0 ? await divergences(git, forked) : [];
  const bases = new Map(forked.map((pair, index) => [pair, measured[index]?.mergeBase]));
  return pairs.map((pair) => (bases.has(pair) ? bases.get(pair) : pair[0]));
}

/** The commits that `tips` have and `others` lack. */
export async function commitsBeyond(git: Git, tips: readonly Sha[], others: readonly Sha[]): Promise<Set<Sha>> {
  if (tips.length === 0) return new Set();
  const input = asLines([...tips, ...others.map((other) => `^${other}`)]);
  return new Set(await git.lines(['rev-list', '--stdin'], { input }));
}
