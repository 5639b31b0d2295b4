import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { encodeBytes } from '../../core/bytes.ts';
import { statOf } from '../../core/files.ts';
import { readAttributes } from '../config/attributes.ts';
import { resolveCommit } from '../history/history.ts';
import { readFileAt } from '../objects/objects.ts';
import type { Repository } from '../repository.ts';
import type { Git, Sha } from '../run.ts';

const SIZE_ATTRIBUTE = 'conflict-marker-size';
const DEFAULT_SIZE = 7;

/** In a paused rebase, the files that hold more markers than the two sides had: a file may well quote one. */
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

/** The files to which `from..to` adds a marker that git wrote here: one that names a commit of this repository. */
export async function filesGainingMarkers(git: Git, from: Sha, to: Sha): Promise<string[]> {
  const flags = ['-r', '--text', '--no-ext-diff', '--no-textconv', '-M', '-G^>{7,} [0-9a-f]{7,} \\('];
  const marked: string[] = [];
  for (const path of await git.fields([
    'diff-tree',
    ...flags,
    '-z',
    '--name-only',
    '--diff-filter=d',
    from,
    to,
    '--',
  ])) {
    const [before, after] = await Promise.all([from, to].map((at) => readFileAt(git, at, path)));
    for (const [line, commit = ''] of after?.toString('latin1').matchAll(/^>{7,} ([0-9a-f]{7,}) \(/gm) ?? []) {
      if (!before?.includes(line) && !marked.includes(path) && (await resolveCommit(git, commit))) marked.push(path);
    }
  }
  return marked;
}
