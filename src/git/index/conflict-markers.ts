import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { statOf } from '../../core/files.ts';
import { encodeBytes } from '../../core/non-utf8-names.ts';
import { resolveCommit } from '../commits/resolve-commit.ts';
import { readAttributes } from '../config/attributes.ts';
import { readFileAt } from '../objects/committed-files.ts';
import type { Repository } from '../repository.ts';
import type { Git, Sha } from '../run.ts';

const SIZE_ATTRIBUTE = 'conflict-marker-size';
const DEFAULT_SIZE = 7;
const STASH_LABEL = 'Stashed changes';

/**
 * In a paused rebase, the files that hold conflict markers. A file may quote a marker on purpose, so it counts only if
 * it has more markers than the two sides of the conflict had.
 */
export async function filesWithMarkers(repo: Repository, git: Git, paths: readonly string[]): Promise<string[]> {
  const attributes = await readAttributes(repo, git, paths, [SIZE_ATTRIBUTE]);
  const marked: string[] = [];
  for (const path of paths.filter((each) => statOf(join(git.cwd, each))?.isFile())) {
    // The attribute may have changed since git wrote the markers, so the default size and longer ones count too.
    const size = Math.min(Number(attributes.get(path)?.[SIZE_ATTRIBUTE]) || DEFAULT_SIZE, DEFAULT_SIZE);
    const marker = new RegExp(`^(<{${size},}|\\|{${size},}|>{${size},}) `, 'gm');
    const count = (contents?: Buffer): number => contents?.toString('latin1').match(marker)?.length ?? 0;
    const found = count(readFileSync(encodeBytes(join(git.cwd, path))));
    if (found === 0) continue;
    const versions = await Promise.all(['HEAD', 'REBASE_HEAD', 'REBASE_HEAD^'].map((at) => readFileAt(git, at, path)));
    const [ours = 0, theirs = 0, base = 0] = versions.map(count);
    if (found > Math.max(ours, theirs, ours + theirs - base)) marked.push(path);
  }
  return marked;
}

/**
 * The files to which `from..to` adds a conflict marker that a rebase, a merge or a stash wrote in this repository. Any
 * other marker is taken to be deliberate, such as an example in a manual.
 */
export async function filesGainingMarkers(git: Git, from: Sha, to: Sha): Promise<string[]> {
  const flags = ['-r', '--text', '--no-ext-diff', '--no-textconv', '-M', '-G^>{7,} ', '-z', '--name-only'];
  const marked: string[] = [];
  for (const path of await git.fields(['diff-tree', ...flags, '--diff-filter=d', from, to, '--'])) {
    const [before, after] = await Promise.all([from, to].map((at) => readFileAt(git, at, path)));
    for (const [line, label = ''] of after?.toString('latin1').matchAll(/^>{7,} (.*)/gm) ?? []) {
      if (marked.includes(path) || before?.includes(line, 0, 'latin1')) continue;
      const commit = before && label === STASH_LABEL ? 'refs/stash' : /^([0-9a-f]{7,}) \(/.exec(label)?.[1];
      if (await (commit ? resolveCommit(git, commit) : isAddedByMerge(git, `${from}..${to}`, path))) marked.push(path);
    }
  }
  return marked;
}

/** Whether a merge commit has a marker in the file that none of its parents has. */
async function isAddedByMerge(git: Git, range: string, path: string): Promise<boolean> {
  const flags = [
    '--merges',
    '--full-history',
    '--no-follow',
    '-c',
    '--format=',
    '--text',
    '--no-textconv',
    '--no-color',
  ];
  return /^\+{2,}>{7,} /m.test(await git.text(['--literal-pathspecs', 'log', ...flags, range, '--', path]));
}
