import { dirname } from 'node:path';
import type { Git } from '../run.ts';

/** The untracked paths that an ignore pattern matches. A directory ends in `/`, and is not looked into. */
export async function listIgnored(git: Git): Promise<string[]> {
  const paths = await git.fields(['ls-files', '-z', '--others', '--ignored', '--exclude-standard', '--directory']);
  // Git also names a directory that is not ignored itself but holds only ignored files, and then names those files.
  const parents = new Set(paths.map((path) => `${dirname(path)}/`));
  return paths.filter((path) => !parents.has(path));
}

/** Those of `paths` that git would offer to stage. */
export async function notIgnored(git: Git, paths: readonly string[]): Promise<string[]> {
  // With `./` before it, no name is taken for a pathspec's magic.
  const input = paths.map((path) => `./${path}\0`).join('');
  const ignored = new Set(await git.fields(['check-ignore', '-z', '--stdin', '--no-index'], { input, allow: [1] }));
  return paths.filter((path) => !ignored.has(`./${path}`));
}

export function listTracked(git: Git): Promise<string[]> {
  return git.fields(['ls-files', '-z']);
}
