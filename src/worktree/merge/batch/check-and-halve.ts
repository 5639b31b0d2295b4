// Runs the checks once for a whole batch, and halves a batch that fails until one member is to blame.

import { listed, plural, strong } from '../../../core/text.ts';
import type { Merge } from '../running-merge.ts';
import type { BorrowedWorktree } from './borrowed-worktree.ts';
import { withdraw } from './candidates.ts';
import type { BatchMember } from './combine-commits.ts';

/**
 * Returns the members before the first that fails the checks. The failing member is withdrawn, and runs the checks
 * again in its own turn, so that it fails with its own output.
 */
export async function checkMembers(
  merge: Merge,
  borrowed: BorrowedWorktree,
  members: readonly BatchMember[],
): Promise<readonly BatchMember[]> {
  const { report } = merge.context;
  const passesWithFirst = (count: number): Promise<boolean> => {
    const names = members.slice(0, count).map(({ candidate }) => candidate.branch);
    report.info(`Checking ${plural(count, 'merge')} of a batch: ${listed(names)}`);
    return borrowed.passesChecks((members[count - 1] as BatchMember).commit);
  };
  if (await passesWithFirst(members.length)) return members;
  let [good, bad] = [0, members.length];
  while (bad - good > 1) {
    const middle = Math.floor((good + bad) / 2);
    if (await passesWithFirst(middle)) good = middle;
    else bad = middle;
  }
  const { candidate } = members[good] as BatchMember;
  report.info(`The checks fail with ${strong(candidate.branch)}, which leaves the batch`);
  withdraw(merge, candidate);
  return members.slice(0, good);
}
