// Piles the members' commits up on the target, in order. No member's branch moves.
import { tolerate } from '../../../core/failure.ts';
import { changedPaths, pathsEverAdded } from '../../../git/diff/changed-paths.ts';
import { commitsBetween, countCommits } from '../../../git/history/ranges.ts';
import type { Sha } from '../../../git/run.ts';
import { ownStart } from '../../branch/stack.ts';
import { checkTipUpdate } from '../../branch/update-tip.ts';
import { refuseDroppedCommits } from '../../remote/dropped-commits.ts';
import { commitLike } from '../commit.ts';
import { guardRebased } from '../own-work.ts';
import { type Positions, positionsOf } from '../positions.ts';
import type { LockedMerge } from '../start.ts';
import type { Workbench } from './borrowed-worktree.ts';
import { type Offer, withdraw } from './candidates.ts';

/** One member's commits in the pile. */
export interface Layer {
  offer: Offer;
  onto: Sha;
  rebased: Sha;
  commits: number;
  /** The rebased tip, or the merge commit above it. */
  top: Sha;
}

export interface Foundation extends Positions {
  fetched: Sha | undefined;
}

/**
 * A member that does not fit is withdrawn, and finds out why in its own turn. The pile is empty if the first member
 * does not fit.
 */
export async function pileUp(
  merge: LockedMerge,
  bench: Workbench,
  foundation: Foundation,
  offers: Offer[],
): Promise<Layer[]> {
  const layers: Layer[] = [];
  for (const offer of offers) {
    const below = layers.at(-1)?.top ?? foundation.onto;
    const layer = await addLayer(merge, bench, foundation, offer, below).catch((error) => void tolerate(error));
    if (layer) layers.push(layer);
    else withdraw(merge, offer);
    if (layers.length === 0) break;
  }
  return layers;
}

/** Undefined for a member that conflicts, adds nothing, or needs more than a plain rebase. */
async function addLayer(
  { context, plan }: LockedMerge,
  bench: Workbench,
  foundation: Foundation,
  offer: Offer,
  below: Sha,
): Promise<Layer | undefined> {
  const { repo } = context;
  const { git } = repo;
  const { branch, mergeCommitMessage } = offer;
  const { tip, onto } = await positionsOf(repo, { ...plan, branch }, foundation.fetched);
  if (tip !== offer.tip || onto !== foundation.onto) return undefined;
  const start = (await ownStart(repo, branch, tip, onto)).commit;
  const [picks, { merges }, added, changed] = await Promise.all([
    commitsBetween(git, start, tip),
    countCommits(git, start, tip),
    pathsEverAdded(git, start, tip),
    changedPaths(git, start, tip),
  ]);
  if (merges > 0) return undefined;
  if (plan.choices.push) await refuseDroppedCommits(repo, { branch, target: plan.target }, { start, tip });

  const outcome = await bench.replay(below, picks, [...added, ...changed]);
  if (outcome.kind === 'conflict' || outcome.tip === below) return undefined;
  const rebased = outcome.tip;
  const [{ commits }] = await Promise.all([
    countCommits(git, below, rebased),
    guardRebased(git, branch, { start, tip }, { start: below, tip: rebased }),
    checkTipUpdate(context, { branch: plan.target, from: foundation.local, to: rebased }, `Merging ${branch}`),
  ]);
  const top =
    mergeCommitMessage === undefined
      ? rebased
      : await commitLike(repo, bench.worktree, rebased, [below, rebased], mergeCommitMessage);
  return { offer, onto: below, rebased, commits, top };
}
