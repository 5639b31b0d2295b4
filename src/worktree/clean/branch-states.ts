// What git knows about each branch that a clean-up considers. Any number of branches take a few child processes.
import { agentStatusOf } from '../../agents/sessions/status.ts';
import { DAY_MS } from '../../core/text.ts';
import { summarizeCommits } from '../../git/commits/summaries.ts';
import { branchesFoundNowhereElse } from '../../git/history/found-nowhere-else.ts';
import { withScratchStore } from '../../git/objects/scratch-store.ts';
import { listRefs } from '../../git/refs/list-refs.ts';
import { isLongLived } from '../../git/refs/long-lived.ts';
import { type ReflogEntry, readManyReflogs, readReflog } from '../../git/refs/reflogs.ts';
import { isUpstreamGone } from '../../git/remotes/remotes.ts';
import type { Repository } from '../../git/repository.ts';
import type { Sha } from '../../git/run.ts';
import { isFinished } from '../../overview/safe-to-remove.ts';
import { readRecords } from '../../state/records.ts';
import { mergedAmong } from '../branch/merged.ts';
import type { Located } from '../locate.ts';

export interface BranchFinding {
  tip: Sha;
  /** A `new` branch has no commits of its own yet, and so only looks merged. An `open` branch is unfinished. */
  state: 'merged' | 'upstream_gone' | 'stale' | 'new' | 'open';
  /** Whether the branch's work is merged, or another branch, a tag or a remote has its commits. */
  isExpendable: boolean;
}

/** A finding for each branch, except for aliases and branches with long-lived names. */
export async function examineBranches(
  repo: Repository,
  items: readonly Located[],
  staleDays: number | undefined,
): Promise<Map<string, BranchFinding>> {
  const allTips = await listRefs(repo.git, 'refs/heads/');
  const names = new Set(items.map(({ branch }) => branch));
  const tips = new Map([...allTips].filter(([branch]) => names.has(branch) && !isLongLived(branch)));
  const [merged, reflogs] = await Promise.all([
    withScratchStore(repo, ({ git }) => mergedAmong(repo, tips, git)),
    readManyReflogs(repo, [...tips.keys()].map(refOf)),
  ]);
  const records = readRecords(repo, [...merged]);
  const foundNowhereElse = merged.size < tips.size ? await branchesFoundNowhereElse(repo.git, allTips) : new Set();
  const idle = staleDays === undefined ? new Set() : await idleAmong(repo, items, { tips, reflogs, staleDays });

  const stateOf = async (branch: string, tip: Sha): Promise<BranchFinding['state']> => {
    const [record, reflog] = [records.get(branch), reflogs.get(refOf(branch))];
    if (merged.has(branch) && isFinished({ branch, tip, record, reflog })) return 'merged';
    if (await isUpstreamGone(repo, branch)) return 'upstream_gone';
    if (idle.has(branch)) return 'stale';
    return merged.has(branch) ? 'new' : 'open';
  };
  const findings = [...tips].map(async ([branch, tip]): Promise<[string, BranchFinding]> => {
    const isExpendable = merged.has(branch) || !foundNowhereElse.has(branch);
    return [branch, { tip, state: await stateOf(branch, tip), isExpendable }];
  });
  return new Map(await Promise.all(findings));
}

const refOf = (branch: string): string => `refs/heads/${branch}`;

/** The branches that no commit, checkout or agent has touched for `staleDays`. */
async function idleAmong(
  repo: Repository,
  items: readonly Located[],
  { tips, reflogs, staleDays }: { tips: Map<string, Sha>; reflogs: Map<string, ReflogEntry[]>; staleDays: number },
): Promise<Set<string>> {
  const isRecent = (time = 0): boolean => Date.now() - time < staleDays * DAY_MS;
  const commits = await summarizeCommits(repo.git, [...tips.values()]);
  const hasMovedRecently = (branch: string, index: number): boolean =>
    isRecent(1000 * (commits[index]?.time ?? 0)) || isRecent(reflogs.get(refOf(branch))?.[0]?.time);
  const idle = new Set([...tips.keys()].filter((branch, index) => !hasMovedRecently(branch, index)));
  for (const { branch, worktree } of items) {
    if (!branch || !worktree || worktree.missing || !idle.has(branch)) continue;
    const [lastMove] = await readReflog(repo.at(worktree), 'HEAD');
    if (isRecent(lastMove?.time) || isRecent(1000 * (agentStatusOf(worktree)?.since ?? 0))) idle.delete(branch);
  }
  return idle;
}
