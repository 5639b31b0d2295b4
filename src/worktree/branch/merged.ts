import { integrationsOf } from '../../git/history/is-merged.ts';
import type { CommitPair } from '../../git/history/ranges.ts';
import { counterpartOf } from '../../git/remotes/remotes.ts';
import type { Repository } from '../../git/repository.ts';
import type { Git, Sha } from '../../git/run.ts';
import { baseOf, readRecords } from '../../state/records.ts';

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
  const trunk = await repo.defaultBranch();
  const records = readRecords(repo, [...tips.keys()]);
  const targetTips = new Map<string, Sha[]>();
  const questions: { branch: string; pair: CommitPair }[] = [];
  for (const [branch, tip] of tips) {
    for (const target of records.has(branch) ? new Set([await baseOf(repo, branch), trunk]) : [trunk]) {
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

/** A branch's tip and that of its copy on the remote, the local one first. */
export async function localAndRemoteTips(repo: Repository, branch: string): Promise<Sha[]> {
  const copy = counterpartOf(repo.config, branch);
  const tips = await Promise.all([repo.branchTip(branch), copy && repo.refs.resolve(copy.ref)]);
  return [...new Set(tips)].filter((tip) => tip !== undefined);
}
