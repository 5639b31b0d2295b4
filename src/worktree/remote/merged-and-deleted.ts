// A branch that the remote has deleted, as a forge does after merging a pull request, is not pushed again.
import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { shellQuote, strong } from '../../core/text.ts';
import { counterpartOf, isUpstreamGone } from '../../git/remotes/remotes.ts';
import type { Repository } from '../../git/repository.ts';
import { runOperation } from '../../state/journal.ts';
import { baseOf } from '../../state/records.ts';
import { mergedStateOf } from '../branch/merged.ts';
import { sharingOf } from '../branch/shared-branch.ts';
import { ancestorsOf, handOverChildren } from '../branch/stack.ts';
import { fetchBranches } from './fetch.ts';
import { localAndRemoteTips } from './remote-tips.ts';

/**
 * Whether the remote had this branch, under this name, and has it no longer. `isFetched` says that `fetchBranches` has
 * just asked the remote.
 */
export async function isDeletedOnRemote(
  repo: Repository,
  branch: string,
  { isFetched }: { isFetched: boolean },
): Promise<boolean> {
  const upstream = repo.config.upstream(branch);
  if (upstream?.branch !== branch) return false;
  return isFetched ? !(await repo.refs.resolve(upstream.ref)) : isUpstreamGone(repo, branch);
}

/**
 * Before a merge: replaces a base that was merged and deleted on the remote with that base's own base, repeatedly. With
 * `push`, the remote is asked first, and a base that was deleted unmerged is refused, as the push would restore it.
 */
export async function skipMergedBases(context: Context, branch: string, push = false): Promise<void> {
  const { repo } = context;
  for (const parent of ancestorsOf(repo, branch)) {
    const tip = await repo.branchTip(parent);
    const upstream = repo.config.upstream(parent);
    if (!tip || upstream?.branch !== parent || (await sharingOf(repo, parent)) === 'long-lived') return;
    const base = await baseOf(repo, parent);
    if (push) await fetchBranches(context, [upstream, counterpartOf(repo.config, base) ?? upstream]);
    const isDeleted = await isDeletedOnRemote(repo, parent, { isFetched: push });
    if (!isDeleted) return;
    const tips = await localAndRemoteTips(repo, base);
    // Without --push the merge lands on the local `base`, so the parent's work must be there, not just on the remote.
    const targets = push ? tips : tips.slice(0, 1);
    if ((await mergedStateOf(repo, { branch: parent, tip, targets, isDeleted })) === 'open') {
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
