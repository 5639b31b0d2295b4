// Tells commits that a branch has in another form from commits that it lacks.
import type { Git, Sha } from '../run.ts';

export interface LackingCommit {
  sha: Sha;
  subject: string;
  isMerge: boolean;
  /** The branch has a commit of the same author and date, as an amend or a rebase of this one would leave. */
  hasLookalike: boolean;
}

/**
 * The commits of `other` that neither `tip` nor `bases` have, oldest first. Those that `tip` has as the same patch, or
 * has taken with `git cherry-pick -x`, are left out.
 */
export async function lackingCommits(git: Git, tip: Sha, other: Sha, bases: readonly Sha[]): Promise<LackingCommit[]> {
  const list = (format: string, ...range: string[]): Promise<string[]> =>
    git.lines([
      'rev-list',
      '--no-commit-header',
      '--encoding=UTF-8',
      `--format=${format}`,
      ...range,
      '--not',
      ...bases,
      '--',
    ]);
  const [theirs, ours] = await Promise.all([
    list('%H%x00%P%x00%at %ae%x00%s', '--reverse', '--right-only', '--cherry-pick', `${tip}...${other}`),
    list('%at %ae%n%b', `${other}..${tip}`),
  ]);
  return theirs.flatMap((line) => {
    const [sha = '', parents = '', authorship = '', subject = ''] = line.split('\0');
    if (ours.includes(`(cherry picked from commit ${sha})`)) return [];
    return { sha, subject, isMerge: parents.includes(' '), hasLookalike: ours.includes(authorship) };
  });
}
