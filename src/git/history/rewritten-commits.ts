// Recognises commits that an amend, a rebase or a forced push has rewritten or dropped.
import type { Git, Sha } from '../run.ts';
import { isAncestor } from './ancestry.ts';

export interface LackingCommit {
  sha: Sha;
  subject: string;
  isMerge: boolean;
  /** The branch has a commit of the same author and date, as an amend or a rebase of this commit would leave. */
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

/**
 * Whether `meeting..tip` has a commit of `meeting..old` in a new form. An amend or a rebase keeps a commit's author and
 * date.
 */
export async function hasRewriteOf(git: Git, meeting: Sha, old: Sha, tip: Sha): Promise<boolean> {
  const authored = (to: Sha) =>
    git.lines(['rev-list', '--no-commit-header', '--format=%at %ae', `${meeting}..${to}`, '--']);
  const [before, after] = await Promise.all([authored(old), authored(tip)]);
  return before.some((line) => after.includes(line));
}

/** The newest commit of `tip`'s history that a ref once had, according to its reflog, and has lost since. */
export async function lastDropped(git: Git, ref: string, tip: Sha): Promise<Sha | undefined> {
  const commit = await git.text(['merge-base', '--fork-point', ref, tip], { allow: [1, 128] });
  return commit && !(await isAncestor(git, commit, ref)) ? commit : undefined;
}
