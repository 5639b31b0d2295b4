// Finds a branch's change among a target's commits, where a squash or a rebase has put a copy of it.
import { digest } from '../../core/ids.ts';
import { mapInParallel } from '../../core/parallel.ts';
import { changedPaths } from '../diff/changed-paths.ts';
import { asLines, type Git, type Sha } from '../run.ts';

/** A branch's tip, a target that lacks that commit, and their merge base. */
export type Fork = Record<'tip' | 'target' | 'base', Sha>;

/** How many of the target's commits that touch a branch's files are compared with it. */
const MOST_CANDIDATES = 500;
const MOST_PATHSPECS = 100;
/** Given two commits on a line, diff-tree treats the second as the first one's parent. */
const DIFF_EACH = ['diff-tree', '--stdin', '--always', '-r', '--no-renames', '--no-ext-diff', '--no-textconv'];
const COMMIT_LINE = /(?<=^|\n)[0-9a-f]{40,64}\n/;

/** The forks whose target has the branch's whole change as one commit, or has a copy of each of its commits. */
export async function findCopies(git: Git, forks: readonly Fork[], signal?: AbortSignal): Promise<Fork[]> {
  const suspects: Fork[] = [];
  for (const target of new Set(forks.map((fork) => fork.target))) {
    const sameTarget = forks.filter((fork) => fork.target === target);
    suspects.push(...(await possibleCopies(git, target, sameTarget)));
  }
  const copied = await mapInParallel(suspects, (fork) => {
    signal?.throwIfAborted();
    return wasCopied(git, fork);
  });
  return suspects.filter((_, index) => copied[index]);
}

/**
 * Rules most branches out in one walk of the history, whereas `wasCopied` takes two walks for each branch. A copied
 * branch leaves a commit in the target with the patch of either the whole branch or its last commit. Counts of changed
 * lines are cheaper to get than patches, and so are compared first.
 */
async function possibleCopies(git: Git, target: Sha, forks: Fork[]): Promise<Fork[]> {
  if (forks.length === 1) return forks;
  // With this setting, a name that is not plain ASCII comes in quotes.
  const countLines = (commits: string[]): Promise<string> =>
    git.text([...DIFF_EACH, '--numstat'], { input: asLines(commits), config: ['core.quotePath=true'] });
  const [diffs, floor] = await Promise.all([
    // Once diff-tree has read `<tip> <base>`, it takes `base` for the tip's parent from then on. So the tip is first
    // given alone, to get the diff against its real parent.
    countLines(forks.flatMap(({ tip, base }) => [tip, `${tip} ${base}`])),
    git.text(['merge-base', '--octopus', target, ...new Set(forks.map(({ base }) => base))], { allow: [1] }),
  ]);
  // One file of each diff is enough to compare, so a file whose name git did not quote is chosen.
  const samples = perCommit(`${diffs}\n`).map((diff) => /^\S+\t\S+\t([^"].*)$/m.exec(diff));
  const paths = new Set(samples.flatMap((sample) => sample?.[1] ?? []));
  if (paths.size === 0) return forks;
  const commits = await commitsTouching(git, floor ? [target, `^${floor}`] : [target], [...paths], ['--full-history']);
  const counts = perCommit(`${await countLines(commits)}\n`).map((diff) => diff.split('\n'));
  const [seen, sampled] = [new Set(counts.flat()), new Set(samples.map((sample) => sample?.[0]))];
  // Each fork has two samples: one of its last commit, and one of its whole change.
  const samplesOf = (index: number) => samples.slice(2 * index, 2 * index + 2);
  const unsampled = forks.filter((_, index) => samplesOf(index).includes(null));
  const alike = forks.filter((_, index) => samplesOf(index).some((sample) => sample && seen.has(sample[0])));
  const candidates = commits.filter((_, index) => counts[index]?.some((line) => line && sampled.has(line)));
  return [...new Set([...unsampled, ...(await withPatchAmong(git, alike, candidates))])];
}

/** The forks whose whole change or last commit has the patch of one of `commits`. */
async function withPatchAmong(git: Git, forks: Fork[], commits: Sha[]): Promise<Fork[]> {
  if (forks.length === 0) return [];
  const [theirs, wholes, lasts] = await Promise.all(
    [commits, forks.map(({ tip, base }) => `${tip} ${base}`), forks.map(({ tip }) => tip)].map((lines) =>
      patchIds(git, lines),
    ),
  );
  const known = new Set(theirs);
  return forks.filter((_, index) => [wholes?.[index], lasts?.[index]].some((id) => id && known.has(id)));
}

async function wasCopied(git: Git, { base, tip, target }: Fork): Promise<boolean> {
  const [own, paths] = await Promise.all([
    git.lines(['rev-list', `${base}..${tip}`, '--']),
    changedPaths(git, base, tip),
  ]);
  const pathspecs = paths.filter((path) => !/[\r\n]/.test(path)).slice(0, MOST_PATHSPECS);
  const candidates = await commitsTouching(git, [target, `^${base}`], pathspecs, [`-${MOST_CANDIDATES}`]);
  const [theirs, [whole], each] = await Promise.all([
    patchIds(git, candidates),
    patchIds(git, [`${tip} ${base}`]),
    patchIds(git, own),
  ]);
  const isThere = (id: string | undefined): boolean => id !== undefined && theirs.includes(id);
  return isThere(whole) || each.every(isThere);
}

function commitsTouching(git: Git, range: string[], paths: string[], flags: string[]): Promise<Sha[]> {
  const input = asLines([...range, '--', ...paths]);
  return git.lines(['--literal-pathspecs', 'rev-list', '--no-merges', ...flags, '--stdin'], { input });
}

/**
 * A digest of each patch's bytes, leaving out where in the file it applies. A merge or an empty commit has none.
 * `git patch-id` ignores white space, which in Python or a Makefile can be the whole change.
 */
async function patchIds(git: Git, commits: readonly string[]): Promise<(string | undefined)[]> {
  const output = await git.bytes([...DIFF_EACH, '--patch', '--full-index'], { input: asLines(commits) });
  // Latin-1 gives each byte a character of its own. A binary file keeps its `index` line, as nothing else in its patch
  // identifies its contents.
  const patches = output.toString('latin1').replace(/\nindex [^\n]*(?=\n--- )|(?<=\n@@) [^\n]*/g, '');
  return perCommit(patches).map((patch) => (patch ? digest(patch) : undefined));
}

const perCommit = (output: string): string[] => output.split(COMMIT_LINE).slice(1);
