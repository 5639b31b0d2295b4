// A branch is finished when its base has its work, as after its pull request was merged. It is then neither rebased nor
// pushed again, and the branches that are based on it move to its base.
import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { shellQuote, strong } from '../../core/text.ts';
import { integrationOf, wasMergedWithEdits } from '../../git/history/is-merged.ts';
import { counterpartOf, isUpstreamGone } from '../../git/remotes/remotes.ts';
import type { Repository } from '../../git/repository.ts';
import type { Sha } from '../../git/run.ts';
import { runOperation } from '../../state/journal.ts';
import { baseOf, readRecord } from '../../state/records.ts';
import { localAndRemoteTips } from '../branch/merged.ts';
import { sharingOf } from '../branch/shared-branch.ts';
import { ancestorsOf, handOverChildren } from '../branch/stack.ts';
import { fetchBranches } from './fetch.ts';

/**
 * `merged-with-edits`: the remote has deleted the branch, and the base has most of its work, but not all exactly as the
 * branch has it.
 */
export type MergedState = 'open' | 'merged' | 'merged-with-edits';

interface MergedQuestion {
  branch: string;
  tip: Sha;
  /** The tips of the branch's base, local or remote, that count as having its work. */
  targets: readonly Sha[];
  /** Whether the remote has deleted the branch. */
  isDeleted: boolean;
}

export async function progressOf(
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

/**
 * Whether the remote had this branch, under this name, and has it no longer. `isFetched` says that `fetchBranches` has
 * just asked the remote.
 */
export async function isDeletedOnRemote(repo: Repository, branch: string, isFetched = false): Promise<boolean> {
  const upstream = repo.config.upstream(branch);
  if (upstream?.branch !== branch) return false;
  return isFetched ? !(await repo.refs.resolve(upstream.ref)) : isUpstreamGone(repo, branch);
}

/**
 * Before a merge: if the branch's base is finished, gives the branch that base's own base. With `push`, it fetches
 * first, and refuses a base that the remote deleted unmerged, as the push would bring that base back.
 */
export async function passOverFinishedBases(context: Context, branch: string, push = false): Promise<void> {
  const { repo } = context;
  for (const parent of ancestorsOf(repo, branch)) {
    const tip = await repo.branchTip(parent);
    const upstream = repo.config.upstream(parent);
    if (!tip || upstream?.branch !== parent || (await sharingOf(repo, parent)) === 'long-lived') return;
    const base = await baseOf(repo, parent);
    if (push) await fetchBranches(context, [upstream, counterpartOf(repo.config, base) ?? upstream]);
    const isDeleted = await isDeletedOnRemote(repo, parent, push);
    if (!isDeleted) return;
    // Without --push the merge lands on the local branch, which must then have the parent's work itself.
    const targets = (await localAndRemoteTips(repo, base)).slice(0, push ? 2 : 1);
    if ((await progressOf(repo, { branch: parent, tip, targets, isDeleted })) === 'open') {
      if (push) throw deletedOnRemote(parent);
      return;
    }
    await runOperation(repo, { kind: 'sync', branches: [parent] }, (operation) =>
      handOverChildren(context, operation, parent, { tip, base, merged: true }),
    );
  }
}

export function deletedOnRemote(branch: string): Failure {
  const hint = `To publish it again, run git branch --unset-upstream ${shellQuote(branch)}, then the same command`;
  return new Failure('push_failed', `${strong(branch)} was deleted on the remote, so it is not pushed again`, { hint });
}
