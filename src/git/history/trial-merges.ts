import { tolerate } from '../../core/failure.ts';
import { mapInParallel } from '../../core/parallel.ts';
import type { Git } from '../run.ts';
import { asLines, type CommitPair } from './many-commits.ts';
import { type TrialMerge, trialMerge } from './merged.ts';

/** `trialMerge` for many pairs in one child process. Undefined where git cannot merge, as for unrelated histories. */
export async function trialMerges(
  git: Git,
  pairs: readonly CommitPair[],
  signal?: AbortSignal,
): Promise<(TrialMerge | undefined)[]> {
  if (pairs.length === 0) return [];
  const args = ['merge-tree', '--stdin', '-z', '--name-only', '--no-messages'];
  const input = asLines(pairs.map((pair) => pair.join(' ')));
  const { stdout } = await git.run(args, { input, allow: 'any', signal });
  const answered = stdout.split('\0\0').slice(0, -1).map(parseMerge);
  // Git stops at a pair that it cannot merge, and 2.38 has no --stdin.
  const rest = await mapInParallel(pairs.slice(answered.length), ([ours, theirs]) => {
    signal?.throwIfAborted();
    return trialMerge(git, ours, theirs).catch((error) => void tolerate(error));
  });
  return [...answered, ...rest];
}

function parseMerge(record: string): TrialMerge {
  const [clean, tree = '', ...files] = record.split('\0');
  return clean === '1' ? { kind: 'clean', tree } : { kind: 'conflict', files };
}
