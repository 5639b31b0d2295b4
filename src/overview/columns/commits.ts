// The columns that follow from commits: ahead and behind, merged or not, and changed lines. Each step takes a few child
// processes for all the entries, and none when cached.
import type { Distance } from '../../api/overview.ts';
import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { shortSha } from '../../git/commits/resolve-commit.ts';
import { type CommitSummary, summarizeCommits } from '../../git/commits/summaries.ts';
import { linesBetween } from '../../git/diff/line-counts.ts';
import { type Divergence, divergences } from '../../git/history/ahead-behind.ts';
import { type Integration, integrationsOf } from '../../git/history/is-merged.ts';
import type { CommitPair } from '../../git/history/ranges.ts';
import { withScratchStore } from '../../git/objects/scratch-store.ts';
import type { Sha } from '../../git/run.ts';
import type { Cache } from '../cache.ts';
import type { Entry } from '../list/entry.ts';
import type { Findings, History } from '../list/row-facts.ts';

const UNKNOWN: Integration = { kind: 'unknown' };

/** Answers about the entries' tips, and about the commits that each is compared with. */
interface CommitGraph {
  summaryOf(commit: Sha): CommitSummary | undefined;
  divergenceOf(pair: CommitPair): Divergence | undefined;
}

export async function readGraph({ repo }: Context, entries: readonly Entry[], cache: Cache): Promise<CommitGraph> {
  const pairs = entries.flatMap(({ tip, defaultBranch, base, upstream }) =>
    pairsOf(tip, [defaultBranch.tip, defaultBranch.upstreamTip, base?.tip, upstream?.tip]),
  );
  const commits = [...entries.flatMap(({ tip }) => tip ?? []), ...pairs.flat()];
  const [summaryOf, measured] = await Promise.all([
    cache.answer('commit', commits, (open) => summarizeCommits(repo.git, open)),
    cache.answer('distance', pairs.filter(differ), (open) => divergences(repo.git, open)),
  ]);
  return {
    summaryOf,
    divergenceOf: (pair) => (differ(pair) ? measured(pair) : { ahead: 0, behind: 0, mergeBase: pair[0] }),
  };
}

export function historyOf({ branch, tip, defaultBranch, base, upstream }: Entry, graph: CommitGraph): History {
  if (!tip) return {};
  const summary = graph.summaryOf(tip);
  if (!summary) throw new Failure('git_failed', `Its commit ${shortSha(tip)} is missing`, { hint: 'Run git fsck' });
  const [fromDefault, fromBase, fromRemote] = [defaultBranch.tip, base?.tip, upstream?.tip].map((other) =>
    other ? graph.divergenceOf([tip, other]) : undefined,
  );
  return {
    commit: { sha: tip, short_sha: shortSha(tip), message: summary.subject, timestamp: summary.time },
    main: branch === defaultBranch.branch ? undefined : distanceOf(fromDefault),
    base: distanceOf(fromBase),
    remote: distanceOf(fromRemote),
    mergeBase: fromBase?.mergeBase,
    defaultMergeBase: fromDefault?.mergeBase,
  };
}

/** For each entry, whether its work is in the default branch, or in that branch's remote copy. */
export async function readIntegrations(
  { repo, host }: Context,
  entries: readonly Entry[],
  cache: Cache,
): Promise<Integration[]> {
  const targetsOf = ({ branch, tip, defaultBranch }: Entry): CommitPair[] =>
    branch === defaultBranch.branch ? [] : pairsOf(tip, [defaultBranch.tip, defaultBranch.upstreamTip]);
  const integrationOf = await cache.answer('merged', entries.flatMap(targetsOf), async (open) => {
    const answers = await withScratchStore(repo, ({ git }) => integrationsOf(git, open, host.signal));
    // An `unknown` answer is not cached, so git is asked again next time.
    return answers.map((answer) => (answer.kind === 'unknown' ? undefined : answer));
  });
  return entries.map((entry) => {
    const answers = targetsOf(entry).map((pair) => integrationOf(pair) ?? UNKNOWN);
    return answers.find(({ kind }) => kind === 'integrated') ?? answers[0] ?? UNKNOWN;
  });
}

/** For each history, the lines that its commits have changed since the default branch and since its base. */
export async function readBranchLines(
  { repo }: Context,
  histories: readonly History[],
  cache: Cache,
): Promise<Findings['lines'][]> {
  const pairs = histories.flatMap(({ commit, mergeBase, defaultMergeBase }) =>
    pairsOf(commit?.sha, [mergeBase, defaultMergeBase]),
  );
  const linesOf = await cache.answer('lines', pairs.filter(differ), (open) => linesBetween(repo.git, open));
  return histories.map(({ commit, mergeBase, defaultMergeBase }) => {
    const [base, main] = [mergeBase, defaultMergeBase].map((start) =>
      commit && start ? (linesOf([commit.sha, start]) ?? { added: 0, deleted: 0 }) : undefined,
    );
    return { base, main };
  });
}

const differ = ([tip, other]: CommitPair): boolean => tip !== other;

function pairsOf(tip: Sha | undefined, others: (Sha | undefined)[]): CommitPair[] {
  return others.flatMap((other): CommitPair[] => (tip && other ? [[tip, other]] : []));
}

/** Unrelated histories have no distance. */
function distanceOf(divergence: Divergence | undefined): Distance | undefined {
  return divergence?.mergeBase ? { ahead: divergence.ahead, behind: divergence.behind } : undefined;
}
