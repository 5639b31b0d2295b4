// Commits on a branch that are neither its own nor its base's. A rebase would drop them, or make copies of them.

import { commitsBeyond } from '../../git/history/ancestry.ts';
import { holdsAnyOf, refsBesides } from '../../git/history/found-nowhere-else.ts';
import { integrationOf } from '../../git/history/is-merged.ts';
import { hasRewriteOf } from '../../git/history/rewritten-commits.ts';
import { readReflogs } from '../../git/refs/reflogs.ts';
import { counterpartOf } from '../../git/remotes/remotes.ts';
import type { Repository } from '../../git/repository.ts';
import type { Sha } from '../../git/run.ts';
import { readRecord } from '../../state/records.ts';
import type { OwnStart } from '../branch/stack.ts';

/** Whether the branch is built on commits that its base has never had, such as those of a tag or of a fork's upstream. */
export async function startsElsewhere(
  repo: Repository,
  { branch, base, tip, onto, start }: { branch: string; base: string; tip: Sha; onto: Sha; start: OwnStart },
): Promise<boolean> {
  const { git, config } = repo;
  const { commit, meeting } = start;
  if (readRecord(repo, branch)?.superseded === commit) return false;
  const copies = await Promise.all(
    config.remotes().map((remote) => repo.refs.resolve(config.trackingRef(remote, base))),
  );
  const otherTips = copies.filter((copy): copy is Sha => copy !== undefined && copy !== onto);
  const logs =
    commit === meeting && otherTips.length === 0 ? undefined : await readReflogs(git, [`refs/heads/${base}`]);
  const earlierTips = [...new Set(logs?.get(`refs/heads/${base}`)?.map((entry) => entry.commit))];
  if (otherTips.length > 0 && (await holdsAnyOf(git, otherTips, tip, [onto, ...earlierTips]))) return true;
  if (commit === meeting) return false;

  const remoteRef = counterpartOf(config, base)?.ref;
  const remoteLog = remoteRef ? (await readReflogs(git, [remoteRef])).get(remoteRef) : [];
  const everHeld = [onto, ...earlierTips, ...new Set(remoteLog?.map((entry) => entry.commit))];
  return (
    (await commitsBeyond(git, [commit], everHeld)).size > 0 &&
    !(await hasRewriteOf(git, meeting, commit, onto)) &&
    (await integrationOf(git, commit, onto)).kind !== 'integrated'
  );
}

/** Whether another branch or a tag has any of the commits that the rebase would move. */
export function sharesCommits(repo: Repository, branch: string, tip: Sha, onto: Sha): Promise<boolean> {
  return holdsAnyOf(repo.git, refsBesides(branch, true), tip, [onto]);
}
