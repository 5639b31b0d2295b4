// Recognises commits that an amend, a rebase or a forced push has rewritten or dropped.
import { asLines, type Git, type Sha } from '../run.ts';
import { isAncestor } from './ancestry.ts';

interface ListedCommit {
  sha: Sha;
  subject: string;
  isMerge: boolean;
  /** The author and the author date, which an amend or a rebase keeps. */
  authorship: string;
  body: string;
}

/** `isRewritten`: the branch has the commit in a new form. */
export type LackingCommit = ListedCommit & { isRewritten: boolean };

/**
 * The commits of `other` that neither `tip` nor `bases` have, oldest first. Those that `tip` has as the same patch, or
 * has taken with `git cherry-pick -x`, are left out.
 */
export async function lackingCommits(git: Git, tip: Sha, other: Sha, bases: readonly Sha[]): Promise<LackingCommit[]> {
  const [theirs, ours] = await Promise.all([
    listCommits(git, '--reverse', '--right-only', '--cherry-pick', `${tip}...${other}`, '--not', ...bases),
    listCommits(git, `${other}..${tip}`, '--not', ...bases),
  ]);
  const lacking: LackingCommit[] = [];
  for (const commit of theirs) {
    const wasPicked = ours.some(({ body }) => body.includes(`(cherry picked from commit ${commit.sha})`));
    if (!wasPicked) lacking.push({ ...commit, isRewritten: await isRewrittenAmong(git, commit, ours) });
  }
  return lacking;
}

/** Whether `meeting..tip` has a commit of `meeting..old` in a new form. */
export async function hasRewriteOf(git: Git, meeting: Sha, old: Sha, tip: Sha): Promise<boolean> {
  const upTo = (end: Sha) => listCommits(git, `${meeting}..${end}`);
  const [before, after] = await Promise.all([upTo(old), upTo(tip)]);
  for (const commit of before) if (await isRewrittenAmong(git, commit, after)) return true;
  return false;
}

/**
 * Whether one of `commits` is `old` after an amend or a rebase. The same author and author date are not enough, as
 * several agents can commit as one author in one second. The subject or a changed path must match too.
 */
async function isRewrittenAmong(git: Git, old: ListedCommit, commits: readonly ListedCommit[]): Promise<boolean> {
  const alike = commits.filter(({ authorship }) => authorship === old.authorship);
  if (alike.length === 0) return false;
  if (alike.some(({ subject }) => subject === old.subject)) return true;
  const flags = ['--stdin', '--root', '-r', '-z', '--name-only', '--no-commit-id'];
  const changedBy = (some: ListedCommit[]) =>
    git.fields(['diff-tree', ...flags], { input: asLines(some.map(({ sha }) => sha)) });
  const before = new Set(await changedBy([old]));
  return (await changedBy(alike)).some((path) => before.has(path));
}

async function listCommits(git: Git, ...range: string[]): Promise<ListedCommit[]> {
  const format = '--format=%H%n%P%n%at %ae%n%s%n%b%x00';
  const records = await git.fields(['rev-list', '--no-commit-header', '--encoding=UTF-8', format, ...range, '--']);
  return records.flatMap((record) => {
    const [sha, parents = '', authorship = '', subject = '', ...body] = record.trimStart().split('\n');
    return sha ? { sha, subject, isMerge: parents.includes(' '), authorship, body: body.join('\n') } : [];
  });
}

/** The newest commit of `tip`'s history that a ref once had, according to its reflog, and has lost since. */
export async function lastDropped(git: Git, ref: string, tip: Sha): Promise<Sha | undefined> {
  const commit = await git.text(['merge-base', '--fork-point', ref, tip], { allow: [1, 128] });
  return commit && !(await isAncestor(git, commit, ref)) ? commit : undefined;
}
