// Commits on a branch that are neither its own nor its base's. A rebase would drop them, or make copies of them.

import { commitsBeyond } from '../../git/history/ancestry.ts';
import { holdsAnyOf, refsBesides } from '../../git/history/found-nowhere-else.ts';
import { integrationOf } from '../../git/history/is-merged.ts';
import { hasRewriteOf } from '../../git/history/rewritten-commits.ts';
import { readReflogs } from '../../git/refs/reflogs.ts';
import { counterpartOf } from '../../git/remotes/remotes.ts';
import type { Repository } from '../../git/repository.ts';
import type { Git, Sha } from '../../git/run.ts';
import { readRecord } from '../../state/records.ts';
import type { OwnCommitsStart } from '../branch/own-commits.ts';
import { tipsOnRemotes } from '../remote/remote-tips.ts';

/** Whether the branch is built on commits that its base has never had, such as those of a tag or another remote. */
export async function startsElsewhere(
  repo: Repository,
  { branch, base, tip, onto, start }: { branch: string; base: string; tip: Sha; onto: Sha; start: OwnCommitsStart },
): Promise<boolean> {
  const { git, config } = repo;
  const { commit, commonAncestor } = start;
  if (readRecord(repo, branch)?.superseded === commit) return false;
  const remoteTips = (await tipsOnRemotes(repo, base)).filter((remoteTip) => remoteTip !== onto);
  if (commit === commonAncestor && remoteTips.length === 0) return false;

  // The branch has commits of some remote's copy of the base, which the local base has never had.
  const localTips = [onto, ...(await earlierTipsOf(git, `refs/heads/${base}`))];
  if (remoteTips.length > 0 && (await holdsAnyOf(git, remoteTips, tip, localTips))) return true;
  if (commit === commonAncestor) return false;

  // The rebase would leave out commits that the base has never had, here or on its remote, in any form.
  const remoteRef = counterpartOf(config, base)?.ref;
  const everHeld = [...localTips, ...(remoteRef ? await earlierTipsOf(git, remoteRef) : [])];
  return (
    (await commitsBeyond(git, [commit], everHeld)).size > 0 &&
    !(await hasRewriteOf(git, commonAncestor, commit, onto)) &&
    (await integrationOf(git, commit, onto)).kind !== 'integrated'
  );
}

async function earlierTipsOf(git: Git, ref: string): Promise<Sha[]> {
  const log = (await readReflogs(git, [ref])).get(ref);
  return [...new Set(log?.map(({ commit }) => commit))];
}

/** Whether another branch or a tag has any of the commits that the rebase would move. */
export function sharesCommits(repo: Repository, branch: string, tip: Sha, onto: Sha): Promise<boolean> {
  return holdsAnyOf(repo.git, refsBesides(branch, true), tip, [onto]);
}
