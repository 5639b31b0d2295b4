import type { GitConfig } from '../config/read-config.ts';
import { asLines, type Git, type Sha } from '../run.ts';

const EMPTY_TREE = {
  sha1: '4b825dc642cb6eb9a060e54bf8d69288fbee4904',
  sha256: '6ef19b41225c5369f1c104d45d8d85efa9b057b53b14b4b9b939dd74decc5321',
};

/** Git knows this tree without having it stored. */
export function emptyTree(config: GitConfig): Sha {
  return config.get('extensions.objectFormat') === 'sha256' ? EMPTY_TREE.sha256 : EMPTY_TREE.sha1;
}

/** `emptyTree` for a repository whose config has not been read, such as a submodule. `id` is any of its object ids. */
export function emptyTreeLike(id: Sha): Sha {
  return id.length === EMPTY_TREE.sha256.length ? EMPTY_TREE.sha256 : EMPTY_TREE.sha1;
}

export function treeOf(git: Git, commit: Sha): Promise<Sha> {
  return git.text(['rev-parse', `${commit}^{tree}`]);
}

export async function treeOfEach(git: Git, commits: readonly Sha[]): Promise<Map<Sha, Sha>> {
  if (commits.length === 0) return new Map();
  const args = ['rev-list', '--no-walk', '--no-commit-header', '--format=%H %T', '--stdin'];
  const lines = await git.lines(args, { input: asLines(commits) });
  return new Map(lines.map((line) => line.split(' ') as [Sha, Sha]));
}
