// How many lines a change adds and deletes.
import type { LineCounts } from '../../api/overview.ts';
import type { CommitPair } from '../history/ranges.ts';
import type { StatusEntry } from '../index/status.ts';
import { asLines, type Git, type Sha } from '../run.ts';

export const PLAIN_DIFF = ['--find-renames', '--no-ext-diff', '--no-textconv'];
/** Past this many paths it is quicker to look at every file than to match each file against the paths. */
const MOST_PATHSPECS = 200;

/** For each `[tip, other]`, the lines that are added and deleted on the way from `other` to `tip`. */
export async function linesBetween(git: Git, pairs: readonly CommitPair[]): Promise<LineCounts[]> {
  const input = asLines(pairs.map((pair) => pair.join(' ')));
  const output = await git.text(['diff-tree', '--stdin', '--always', '-r', '--numstat', ...PLAIN_DIFF], { input });
  return output
    .split(/^[0-9a-f]{40,64}$/m)
    .slice(1)
    .map(sumNumstat);
}

/** The lines that differ from `head`, a commit or the empty tree, in the tracked files that `git status` reported. */
export async function uncommittedLines(git: Git, head: Sha, changes: readonly StatusEntry[]): Promise<LineCounts> {
  const paths = changes.flatMap(({ path, from }) => (from ? [path, from] : path));
  // With nothing staged, the index equals HEAD, and comparing with the index saves reading HEAD's trees.
  const isStaged = changes.some(({ staged }) => staged !== '.');
  const command = isStaged ? ['diff-index', head] : ['diff-files'];
  const args = [...command, '--numstat', ...PLAIN_DIFF, '--', ...(paths.length > MOST_PATHSPECS ? [] : paths)];
  return sumNumstat(await git.text(['--literal-pathspecs', ...args]));
}

function sumNumstat(text: string): LineCounts {
  const counts = { added: 0, deleted: 0 };
  for (const [, added, deleted] of text.matchAll(/^(\d+)\t(\d+)\t/gm)) {
    counts.added += Number(added);
    counts.deleted += Number(deleted);
  }
  return counts;
}
