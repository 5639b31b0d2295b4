// The first in the queue leads a batch: it piles up the waiting merges, checks them together and moves the target once.
import { tolerate } from '../../../core/failure.ts';
import { listed, plural, strong } from '../../../core/text.ts';
import { checkTipUpdate, updateTip } from '../../branch/update-tip.ts';
import { requireSameBranch } from '../../guards.ts';
import type { Landed, TargetMoved } from '../land.ts';
import { positionsOf } from '../positions.ts';
import { fetchTarget, pushTarget } from '../special-cases/push.ts';
import type { LockedMerge } from '../start.ts';
import { type Workbench, withWorkbench } from './borrowed-worktree.ts';
import { gatherOffers, type Offer, stands, withdraw } from './candidates.ts';
import { type Foundation, type Layer, pileUp } from './combine-commits.ts';
import { adoptLanding, writeReceipt } from './member-result.ts';

type Unlanded = TargetMoved | { kind: 'member-left' } | { kind: 'alone' };

/**
 * Lands this merge together with those that wait. `alone` means that this merge must be checked by itself: any failure
 * in a batch ends that way, and harms no member.
 */
export async function landInBatch(merge: LockedMerge, own: Offer): Promise<Landed | Unlanded> {
  const { context, plan } = merge;
  const offers = stands(merge, own) ? await gatherOffers(merge, own) : [];
  if (!merge.worktree || offers.length < 2) return { kind: 'alone' };
  const worktree = await requireSameBranch(context.repo, merge.worktree);
  const fetched = await fetchTarget(merge);
  const foundation = { ...(await positionsOf(context.repo, plan, fetched)), fetched };

  const outcome = await withWorkbench(merge, worktree, foundation, async (bench) => {
    const layers = await pileUp(merge, bench, foundation, offers);
    const passed = layers.length > 1 ? await longestPassing(merge, bench, layers) : [];
    return landLayers(merge, bench, foundation, passed);
  }).catch((error): Unlanded => {
    context.report.info(`The batch was given up, so ${strong(plan.branch)} goes alone. ${tolerate(error).message}`);
    withdraw(merge, own);
    return { kind: 'alone' };
  });
  if (outcome.kind === 'target-moved' || outcome.kind === 'member-left') return outcome;
  const adopted = await adoptLanding(merge);
  return adopted.kind === 'landed' ? adopted : { kind: 'alone' };
}

/** Halves a pile that fails until one layer is to blame. That member runs the checks again itself, for its own output. */
async function longestPassing(merge: LockedMerge, bench: Workbench, layers: Layer[]): Promise<Layer[]> {
  const passes = (count: number): Promise<boolean> => {
    const names = layers.slice(0, count).map(({ offer }) => offer.branch);
    merge.context.report.info(`Checking ${plural(count, 'merge')} of a batch: ${listed(names)}`);
    return bench.passes((layers[count - 1] as Layer).top);
  };
  if (await passes(layers.length)) return layers;
  let [good, bad] = [0, layers.length];
  while (bad - good > 1) {
    const middle = Math.floor((good + bad) / 2);
    if (await passes(middle)) good = middle;
    else bad = middle;
  }
  const { offer } = layers[good] as Layer;
  merge.context.report.info(`The checks fail with ${strong(offer.branch)}, which leaves the batch`);
  withdraw(merge, offer);
  return layers.slice(0, good);
}

async function landLayers(
  merge: LockedMerge,
  bench: Workbench,
  { local, onto, fetched }: Foundation,
  layers: Layer[],
): Promise<{ kind: 'moved' } | Unlanded> {
  const { context, plan } = merge;
  const { repo } = context;
  const top = layers.at(-1)?.top;
  if (!top) return { kind: 'alone' };
  // Git's `pre-push` hook looks at the worktree's files, so the top of the pile is checked out first.
  await bench.replay(top);
  const move = { branch: plan.target, from: local, to: top };
  if ((await repo.branchTip(plan.target)) !== local) return { kind: 'target-moved' };
  await checkTipUpdate(context, move, 'The batch');
  for (const { offer } of layers) {
    if (!stands(merge, offer) || (await repo.branchTip(offer.branch)) !== offer.tip) return { kind: 'member-left' };
  }

  context.host.signal.throwIfAborted();
  for (const { offer, top: after, ...layer } of layers) {
    const before = layer.onto === onto ? local : layer.onto;
    writeReceipt(offer, {
      ...layer,
      target: plan.target,
      offered: offer.tip,
      before,
      after,
      pushed: !!plan.choices.push,
    });
  }
  const push = await pushTarget(merge, { commit: top, onto, fetched });
  if (push.kind === 'target-moved') return push;
  if ((await updateTip(context, move, 'forward')).kind === 'moved-meanwhile') return { kind: 'target-moved' };
  for (const { offer } of layers) withdraw(merge, offer);
  return { kind: 'moved' };
}
