import { type Integration, integrationsOf } from '../../git/history/merged.ts';
import { withScratch } from '../../git/objects/scratch-store.ts';
import type { Repository } from '../../git/repository.ts';
import type { Sha } from '../../git/run.ts';

/** Writes nothing to the repository. Undefined, and so never cached, where git could not tell. */
export function tryMerging(
  repo: Repository,
  trials: { tip: Sha; target: Sha }[],
  signal: AbortSignal,
): Promise<(Integration | undefined)[]> {
  return withScratch(repo, async ({ git }) => {
    const answers = await integrationsOf(
      git,
      trials.map(({ tip, target }) => [tip, target]),
      signal,
    );
    return answers.map((answer) => (answer.kind === 'unknown' ? undefined : answer));
  });
}
