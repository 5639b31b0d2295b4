import { tolerate } from '../../core/failure.ts';
import { mapInParallel } from '../../core/parallel.ts';
import { type Integration, integrationOf } from '../../git/history/merged.ts';
import { mayBeCopied } from '../../git/history/squash-detection.ts';
import { trialMerges } from '../../git/history/trial-merges.ts';
import { withScratch } from '../../git/objects/scratch-store.ts';
import type { Repository } from '../../git/repository.ts';
import type { Git, Sha } from '../../git/run.ts';

/** A branch that has diverged from its target. */
interface Trial {
  tip: Sha;
  target: Sha;
  targetTree: Sha | undefined;
  mergeBase: Sha;
}

/**
 * `integrationOf` for many branches; undefined where git fails. Batches settle the usual cases, a merge that adds
 * something and a plain conflict, so only a branch that may have landed is looked at by itself.
 */
export function tryMerging(
  repo: Repository,
  trials: Trial[],
  signal: AbortSignal,
): Promise<(Integration | undefined)[]> {
  return withScratch(repo, async ({ git }) => {
    const merges = await trialMerges(
      git,
      trials.map(({ tip, target }) => [tip, target]),
      signal,
    );
    const conflicting = await neverCopied(
      git,
      trials.filter((_, index) => merges[index]?.kind === 'conflict'),
    );
    return mapInParallel([...trials.entries()], async ([index, trial]): Promise<Integration | undefined> => {
      signal.throwIfAborted();
      const merge = merges[index];
      if (conflicting.has(trial)) return { kind: 'unmerged', conflicts: true };
      if (merge?.kind === 'clean' && merge.tree !== trial.targetTree) return { kind: 'unmerged', conflicts: false };
      return merge && integrationOf(git, trial.tip, trial.target).catch((error) => void tolerate(error));
    });
  });
}

async function neverCopied(git: Git, trials: Trial[]): Promise<Set<Trial>> {
  const found = await mapInParallel([...new Set(trials.map(({ target }) => target))], async (target) => {
    const own = trials.filter((trial) => trial.target === target);
    const suspect = await mayBeCopied(
      git,
      target,
      own.map(({ tip, mergeBase }) => [tip, mergeBase]),
    );
    return own.filter((_, index) => !suspect[index]);
  });
  return new Set(found.flat());
}
