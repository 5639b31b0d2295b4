import { integrationOf, integrationsOf, wasMergedWithEdits } from '../../git/history/is-merged.ts';
import type { CommitPair } from '../../git/history/ranges.ts';
import type { Repository } from '../../git/repository.ts';
import type { Git, Sha } from '../../git/run.ts';
import { baseOf, readRecord, readRecords } from '../../state/records.ts';
import { localAndRemoteTips } from '../remote/remote-tips.ts';
// Whether a branch is merged. `git/history/is-merged.ts` answers for two commits, and this file chooses the commits to
// ask about.

/**
 * Whether the branch's base or the default branch has all the branch's work, locally or on the remote, by a merge, a
 * rebase or a squash.
 */
export async function isMerged(repo: Repository, branch: string, tip: Sha): Promise<boolean> {
  return (await mergedAmong(repo, new Map([[branch, tip]]))).has(branch);
}

/** `isMerged` for any number of branches and their tips, in a few child processes. */
export async function mergedAmong(
  repo: Repository,
  tips: ReadonlyMap<string, Sha>,
  git: Git = repo.git,
): Promise<Set<string>> {
  const defaultBranch = await repo.defaultBranch();
  const records = readRecords(repo, [...tips.keys()]);
  const targetTips = new Map<string, Sha[]>();
  const questions: { branch: string; pair: CommitPair }[] = [];
  for (const [branch, tip] of tips) {
    for (const target of records.has(branch) ? new Set([await baseOf(repo, branch), defaultBranch]) : [defaultBranch]) {
      if (target === branch) continue;
      const others = targetTips.get(target) ?? (await localAndRemoteTips(repo, target));
      targetTips.set(target, others);
      for (const other of others) questions.push({ branch, pair: [tip, other] });
    }
  }
  const answers = await integrationsOf(
    git,
    questions.map(({ pair }) => pair),
  );
  return new Set(questions.filter((_, index) => answers[index]?.kind === 'integrated').map(({ branch }) => branch));
}

/**
 * `merged-with-edits`: the remote has deleted the branch, and the base has most of its work, but not all exactly as the
 * branch has it.
 */
type MergedState = 'open' | 'merged' | 'merged-with-edits';

interface MergedQuestion {
  branch: string;
  tip: Sha;
  /** The tips of the branch's base, local or remote, that count as having its work. */
  targets: readonly Sha[];
  /** Whether the remote has deleted the branch. */
  isDeleted: boolean;
}

/** Stricter than `isMerged`: a branch that never had work of its own is still `open`. */
export async function mergedStateOf(
  repo: Repository,
  { branch, tip, targets, isDeleted }: MergedQuestion,
): Promise<MergedState> {
  const { forkPoint, landed } = readRecord(repo, branch) ?? {};
  for (const target of targets) {
    const integration = await integrationOf(repo.git, tip, target);
    if (integration.kind !== 'integrated') {
      if (isDeleted && (await wasMergedWithEdits(repo.git, tip, target))) return 'merged-with-edits';
      continue;
    }
    // A branch with no commits of its own looks merged too.
    const hadWork = forkPoint ? forkPoint !== tip : isDeleted || integration.reason !== 'ancestor';
    if (hadWork || landed === tip) return 'merged';
  }
  return 'open';
}
