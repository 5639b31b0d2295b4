import type { Git, Sha } from '../run.ts';

/** The commit that any revision names. */
export async function resolveCommit(git: Git, revision: string): Promise<Sha | undefined> {
  const args = ['rev-parse', '--quiet', '--verify', '--end-of-options', `${revision}^{commit}`];
  const answer = await git.text(args, { allow: [1, 128] });
  return /^[0-9a-f]+$/.test(answer) ? answer : undefined;
}

export async function isAncestor(git: Git, ancestor: Sha, descendant: Sha): Promise<boolean> {
  return ancestor === descendant || git.holds(['merge-base', '--is-ancestor', ancestor, descendant]);
}

/** Undefined for unrelated histories, and for related ones whose meeting point a shallow clone lacks. */
export async function mergeBase(git: Git, a: Sha, b: Sha): Promise<Sha | undefined> {
  return a === b ? a : (await git.text(['merge-base', a, b], { allow: [1] })) || undefined;
}

export async function isShallow(git: Git): Promise<boolean> {
  return (await git.text(['rev-parse', '--is-shallow-repository'])) === 'true';
}

/** How many commits `tip` has that `base` lacks, and the other way round. */
export async function aheadBehind(git: Git, tip: Sha, base: Sha): Promise<{ ahead: number; behind: number }> {
  if (tip === base) return { ahead: 0, behind: 0 };
  const counts = await git.text(['rev-list', '--left-right', '--count', `${tip}...${base}`, '--']);
  const [ahead = 0, behind = 0] = counts.split('\t').map(Number);
  return { ahead, behind };
}

/** The subjects of the commits that `tip` has and `base` lacks, oldest first. */
export function subjectsBetween(git: Git, base: Sha, tip: Sha, touching: readonly string[] = []): Promise<string[]> {
  const flags = ['--reverse', '--no-merges', '--no-commit-header', '--encoding=UTF-8', '--format=%s', '--stdin'];
  const input = [`${base}..${tip}`, '--', ...touching.filter((path) => !path.includes('\n'))].join('\n');
  return git.lines(['--literal-pathspecs', 'rev-list', ...flags], { input });
}

/** Every path that differs between two commits or trees. A rename counts as both its paths. */
export function changedPaths(git: Git, from: Sha, to: Sha): Promise<string[]> {
  return git.fields([
    'diff-tree',
    '-r',
    '-z',
    '--name-only',
    '--no-renames',
    '--ignore-submodules=none',
    from,
    to,
    '--',
  ]);
}

/** Every path that any commit of `base..tip` adds, even one that a later commit deletes again. */
export function pathsEverAdded(git: Git, base: Sha, tip: Sha): Promise<string[]> {
  const flags = ['-z', '--format=', '--name-only', '--no-renames', '--no-relative', '--diff-filter=A'];
  return git.fields(['log', ...flags, `${base}..${tip}`, '--']);
}

/** The commits that `tip` has and `base` lacks, oldest first. */
export function commitsBetween(git: Git, base: Sha, tip: Sha): Promise<Sha[]> {
  return git.lines(['rev-list', '--reverse', `${base}..${tip}`, '--']);
}

/** How many commits `base..tip` holds, and how many of them are merges. */
export async function countCommits(git: Git, base: Sha, tip: Sha): Promise<{ commits: number; merges: number }> {
  const lines = base === tip ? [] : await git.lines(['rev-list', '--parents', `${base}..${tip}`, '--']);
  return { commits: lines.length, merges: lines.filter((line) => line.split(' ').length > 2).length };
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

/**
 * Arguments for `git rev-list` that name every branch, tag and remote-tracking ref, except `branch` and, with
 * `withCopies`, its copies on remotes.
 */
export function refsBesides(branch?: string, withCopies = false): string[] {
  const [local, copies] = [branch ? [`--exclude=${branch}`] : [], withCopies ? [`--exclude=*/${branch}`] : []];
  return [...local, '--branches', '--tags', ...copies, '--remotes'];
}

export async function isFoundNowhereElse(git: Git, commit: Sha, except?: string, withCopies = false): Promise<boolean> {
  return (await git.text(['rev-list', '-1', commit, '--not', ...refsBesides(except, withCopies), '--'])) !== '';
}

/** Whether `holders`, which are revisions or options such as `--remotes`, have a commit that `tip` has and `bases` lack. */
export async function holdsAnyOf(
  git: Git,
  holders: readonly string[],
  tip: Sha,
  bases: readonly Sha[],
): Promise<boolean> {
  const count = (...more: string[]) => git.text(['rev-list', '--count', tip, '--not', ...bases, ...more, '--']);
  const [all, unheld] = await Promise.all([count(), count(...holders)]);
  return all !== unheld;
}

export function shortSha(sha: Sha): string {
  return sha.slice(0, 7);
}
