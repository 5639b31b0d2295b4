// What a person looks at to see what a branch holds: line counts, commits and patches.
import type { LineCounts } from '../../api/overview.ts';
import { asLines, type CommitPair } from '../history/ahead-behind.ts';
import type { StatusEntry } from '../index/status.ts';
import type { Git, Sha } from '../run.ts';

const PLAIN_DIFF = ['--find-renames', '--no-ext-diff', '--no-textconv'];
/** Past this many paths it is quicker to look at every file than to match each against them. */
const MOST_PATHSPECS = 200;
const LONGEST_PATCH_BYTES = 200_000;

interface LoggedCommit {
  sha: Sha;
  message: string;
  timestamp: number;
}

/** For each pair, the lines that its first commit adds to its second and deletes from it. */
export async function linesBetween(git: Git, pairs: readonly CommitPair[]): Promise<LineCounts[]> {
  const input = asLines(pairs.map((pair) => pair.join(' ')));
  const output = await git.text(['diff-tree', '--stdin', '--always', '-r', '--numstat', ...PLAIN_DIFF], { input });
  return output
    .split(/^[0-9a-f]{40,64}$/m)
    .slice(1)
    .map(sumNumstat);
}

/** The lines that differ from HEAD in the tracked files that `git status` reported. */
export async function uncommittedLines(
  git: Git,
  head: Sha | undefined,
  changes: readonly StatusEntry[],
): Promise<LineCounts> {
  const paths = changes.flatMap(({ path, from }) => (from ? [path, from] : path));
  // With nothing staged the index stands for HEAD, whose trees then need not be read.
  const isStaged = changes.some(({ staged }) => staged !== '.');
  const command = isStaged ? ['diff-index', head ?? (await emptyTree(git))] : ['diff-files'];
  const args = [...command, '--numstat', ...PLAIN_DIFF, '--', ...(paths.length > MOST_PATHSPECS ? [] : paths)];
  return sumNumstat(await git.text(['--literal-pathspecs', ...args]));
}

/** The newest commits that `tip` has and `without` lacks. */
export async function newestCommits(
  git: Git,
  tip: Sha,
  without: Sha | undefined,
  most: number,
): Promise<LoggedCommit[]> {
  const format = ['--no-commit-header', '--encoding=UTF-8', '--format=%H %ct %s'];
  const lines = await git.lines(['rev-list', `-${most}`, ...format, tip, ...(without ? [`^${without}`] : []), '--']);
  return lines.map((line) => {
    const [sha = '', time, ...words] = line.split(' ');
    return { sha, message: words.join(' '), timestamp: Number(time) };
  });
}

/**
 * Git's raw diff, which identifies a change by its files before and after. It stays the same after a reword, or a
 * rebase past other files.
 */
export function rawDiff(git: Git, from: Sha, to: Sha): Promise<string> {
  return git.text(['diff-tree', '-r', '--raw', '--no-abbrev', '--no-renames', from, to, '--']);
}

/** The start of the patch between two commits or, with no `to`, between a commit and the files. */
export async function patchExcerpt(git: Git, from: Sha | undefined, to?: Sha): Promise<string> {
  const start = from ?? (await emptyTree(git));
  const args = to ? ['diff-tree', '-p', ...PLAIN_DIFF, start, to] : ['diff-index', '-p', ...PLAIN_DIFF, start];
  const enough = new AbortController();
  let patch = Buffer.alloc(0);
  const onOutput = (chunk: Buffer): void => {
    patch = Buffer.concat([patch, chunk]);
    if (patch.length > LONGEST_PATCH_BYTES) enough.abort();
  };
  await git.run([...args, '--'], { onOutput, signal: enough.signal }).catch((error) => {
    if (!enough.signal.aborted) throw error;
  });
  return enough.signal.aborted ? `${patch}\n… and more` : String(patch);
}

function emptyTree(git: Git): Promise<Sha> {
  return git.text(['hash-object', '-t', 'tree', '/dev/null']);
}

function sumNumstat(text: string): LineCounts {
  const counts = { added: 0, deleted: 0 };
  for (const [, added, deleted] of text.matchAll(/^(\d+)\t(\d+)\t/gm)) {
    counts.added += Number(added);
    counts.deleted += Number(deleted);
  }
  return counts;
}
