import { Failure } from '../../core/failure.ts';
import { linesBetween } from '../../git/diff/summaries.ts';
import { shortSha } from '../../git/history/history.ts';
import {
  type CommitPair,
  type CommitSummary,
  type Divergence,
  divergences,
  shallowStamp,
  summarizeCommits,
} from '../../git/history/many-commits.ts';
import type { Integration } from '../../git/history/merged.ts';
import type { Repository } from '../../git/repository.ts';
import type { Sha } from '../../git/run.ts';
import type { Cache } from '../cache.ts';
import type { Entry } from './row.ts';

export interface HistoryOptions {
  cache: Cache;
  signal: AbortSignal;
  /** Count the lines that each branch has changed. */
  full?: boolean;
  onChange?: () => void;
}

type Lookup<Question, Answer> = (question: Question) => Answer | undefined;

/** Fills in all that follows from commits alone, in a few child processes for all the entries, and none when cached. */
export async function addHistory(repo: Repository, entries: readonly Entry[], options: HistoryOptions): Promise<void> {
  const { cache, onChange } = options;
  const pairs = entries.flatMap(({ tip, trunk, baseTip, upstream }) =>
    pairsOf(tip, [trunk.tip, trunk.upstreamTip, baseTip, upstream?.tip]),
  );
  const commits = [...entries.flatMap(({ tip }) => tip ?? []), ...pairs.flat()];
  const [summaryOf, measured] = await Promise.all([
    cache.answer('commit', commits, (open) => summarizeCommits(repo.git, open)),
    cache.answer('distance', pairs.filter(differ), (open) => divergences(repo.git, open)),
  ]);
  const distanceOf: Lookup<CommitPair, Divergence> = (pair) =>
    differ(pair) ? measured(pair) : { ahead: 0, behind: 0, mergeBase: pair[0] };
  for (const entry of entries) addDistances(entry, summaryOf, distanceOf);
  onChange?.();
  await Promise.all([
    addIntegration(repo, entries, { summaryOf, distanceOf }, options),
    options.full && addBranchLines(repo, entries, distanceOf, cache),
  ]);
}

const differ = ([tip, other]: CommitPair): boolean => tip !== other;

function pairsOf(tip: Sha | undefined, others: (Sha | undefined)[]): CommitPair[] {
  return others.flatMap((other): CommitPair[] => (tip && other ? [[tip, other]] : []));
}

function addDistances(
  entry: Entry,
  summaryOf: Lookup<Sha, CommitSummary>,
  distanceOf: Lookup<CommitPair, Divergence>,
): void {
  const { row, tip, trunk, baseTip, upstream } = entry;
  if (!tip) return;
  const summary = summaryOf(tip);
  if (!summary) throw new Failure('git_failed', `Its commit ${shortSha(tip)} is missing`, { hint: 'Run git fsck' });
  row.commit = { sha: tip, short_sha: shortSha(tip), message: summary.subject, timestamp: summary.time };
  const [main, base, remote] = [trunk.tip, baseTip, upstream?.tip].map((other) => {
    const distance = other ? distanceOf([tip, other]) : undefined;
    return distance?.mergeBase ? distance : undefined;
  });
  if (main && row.branch !== trunk.branch) row.main = { ahead: main.ahead, behind: main.behind };
  if (base && row.base) row.base = { branch: row.base.branch, ahead: base.ahead, behind: base.behind };
  if (remote && upstream) {
    row.remote = { name: upstream.name, branch: upstream.branch, ahead: remote.ahead, behind: remote.behind };
  }
  entry.mergeBase = base?.mergeBase;
}

async function addIntegration(
  repo: Repository,
  entries: readonly Entry[],
  { summaryOf, distanceOf }: { summaryOf: Lookup<Sha, CommitSummary>; distanceOf: Lookup<CommitPair, Divergence> },
  { cache, signal }: HistoryOptions,
): Promise<void> {
  const treeOf = (sha: Sha): Sha | undefined => summaryOf(sha)?.tree;
  const withoutMerging = (pair: CommitPair): Integration | undefined => {
    const distance = distanceOf(pair);
    if (!distance?.mergeBase) return { kind: shallowStamp(repo.commonDir) ? 'unknown' : 'orphan' };
    if (distance.ahead === 0) return { kind: 'integrated', reason: 'ancestor' };
    if (treeOf(pair[0]) === treeOf(pair[1])) return { kind: 'integrated', reason: 'trees_match' };
    return distance.behind === 0 ? { kind: 'unmerged', conflicts: false } : undefined;
  };
  const targetsOf = ({ row, tip, trunk }: Entry): CommitPair[] =>
    row.branch === trunk.branch ? [] : pairsOf(tip, [trunk.tip, trunk.upstreamTip]);
  const diverged = entries.flatMap(targetsOf).filter((pair) => !withoutMerging(pair));
  const merged = await cache.answer('integration', diverged, async (open) => {
    const { tryMerging } = await import('./merge-state.ts');
    const trials = open.map(([tip, target]) => ({
      tip,
      target,
      targetTree: treeOf(target),
      mergeBase: distanceOf([tip, target])?.mergeBase ?? target,
    }));
    return tryMerging(repo, trials, signal);
  });
  for (const entry of entries) {
    const answers = targetsOf(entry).map((pair): Integration => withoutMerging(pair) ?? merged(pair) ?? UNKNOWN);
    entry.integration = answers.find(({ kind }) => kind === 'integrated') ?? answers[0] ?? UNKNOWN;
  }
}

const UNKNOWN: Integration = { kind: 'unknown' };

async function addBranchLines(
  repo: Repository,
  entries: readonly Entry[],
  distanceOf: Lookup<CommitPair, Divergence>,
  cache: Cache,
): Promise<void> {
  const wanted = entries.flatMap(({ row, tip, trunk, mergeBase }) => {
    const sinceTrunk = tip && trunk.tip && distanceOf([tip, trunk.tip])?.mergeBase;
    return [
      ...pairsOf(tip, [sinceTrunk]).map((pair) => ({ pair, field: row.main })),
      ...pairsOf(tip, [mergeBase]).map((pair) => ({ pair, field: row.base })),
    ];
  });
  const pairs = wanted.map(({ pair }) => pair).filter(differ);
  const linesOf = await cache.answer('lines', pairs, (open) => linesBetween(repo.git, open));
  for (const { pair, field } of wanted) if (field) field.diff = linesOf(pair) ?? { added: 0, deleted: 0 };
}
