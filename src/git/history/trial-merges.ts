// Real three-way merges that touch no worktree, index or ref.
import { tolerate } from '../../core/failure.ts';
import { mapInParallel } from '../../core/parallel.ts';
import { asLines, type Git, gitFailure, type Sha } from '../run.ts';
import type { CommitPair } from './ranges.ts';

export type TrialMerge = { kind: 'clean'; tree: Sha } | { kind: 'conflict'; tree: Sha; files: string[] };

const FORMAT = ['-z', '--name-only', '--no-messages'];

export async function trialMerge(git: Git, ours: Sha, theirs: Sha, config?: readonly string[]): Promise<TrialMerge> {
  const args = ['merge-tree', '--write-tree', ...FORMAT, ours, theirs];
  const result = await git.run(args, { allow: [1], config });
  const [tree, ...files] = result.stdout.split('\0').filter(Boolean);
  // Git also exits 1 for a bad commit, but then prints no tree.
  if (!tree) throw gitFailure(args, result);
  return result.status === 0 ? { kind: 'clean', tree } : { kind: 'conflict', tree, files };
}

/** `trialMerge` for many pairs in one child process. Undefined where git cannot merge, as for unrelated histories. */
export async function trialMerges(
  git: Git,
  pairs: readonly CommitPair[],
  signal?: AbortSignal,
  config?: readonly string[],
): Promise<(TrialMerge | undefined)[]> {
  if (pairs.length === 0) return [];
  const input = asLines(pairs.map((pair) => pair.join(' ')));
  const { stdout } = await git.run(['merge-tree', '--stdin', ...FORMAT], { input, allow: 'any', signal, config });
  const answered = stdout.split('\0\0').slice(0, -1).map(parseMerge);
  // Git stops at a pair that it cannot merge, and 2.38 has no --stdin.
  const rest = await mapInParallel(pairs.slice(answered.length), ([ours, theirs]) => {
    signal?.throwIfAborted();
    return trialMerge(git, ours, theirs, config).catch((error) => void tolerate(error));
  });
  return [...answered, ...rest];
}

function parseMerge(record: string): TrialMerge {
  const [clean, tree = '', ...files] = record.split('\0');
  return clean === '1' ? { kind: 'clean', tree } : { kind: 'conflict', tree, files };
}
