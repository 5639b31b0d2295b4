import { isLongLived } from '../../git/refs/long-lived.ts';
import type { Repository } from '../../git/repository.ts';
import { readRecord } from '../../state/records.ts';

/**
 * Whether other people build on a branch. A `long-lived` branch is never rebased, and a `from-remote` branch only when
 * the user names it. A branch that was started in this repository has a fork point, and is the user's `own`.
 */
export async function sharingOf(repo: Repository, branch: string): Promise<'long-lived' | 'from-remote' | 'own'> {
  if (branch === (await repo.defaultBranch())) return 'long-lived';
  const wasStartedHere = readRecord(repo, branch)?.forkPoint !== undefined;
  const hasUpstream = repo.config.get(`branch.${branch}.remote`) !== undefined;
  if (isLongLived(branch) && (hasUpstream || !wasStartedHere)) return 'long-lived';
  return hasUpstream && !wasStartedHere ? 'from-remote' : 'own';
}
