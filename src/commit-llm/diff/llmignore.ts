import { join } from 'node:path';
import ignore from 'ignore';
import { decodeUserText, readUserText } from '../../core/user-files/user-text.ts';
import { readFileAt } from '../../git/objects/committed-files.ts';
import type { Repository } from '../../git/repository.ts';
import type { Git, Sha } from '../../git/run.ts';

const IGNORE_FILE = '.llmignore';

/**
 * Returns a test for the paths that a model may not see. It reads `.llmignore` in the worktree of `git`, in `commit`
 * (given for a branch that has no worktree), and in the main worktree, which may hold the only, untracked copy.
 */
export async function readLlmIgnore(repo: Repository, git: Git, commit?: Sha): Promise<(path: string) => boolean> {
  const directories = new Set([repo.root, git.cwd]);
  const texts = [...directories].map((directory) => readUserText(join(directory, IGNORE_FILE)));
  const committed = commit ? await readFileAt(git, commit, IGNORE_FILE) : undefined;
  const lists = [...texts, committed && decodeUserText(committed, IGNORE_FILE)].flatMap((text) => text || []);
  const matchers = lists.map((list) => ignore({ allowRelativePaths: true }).add(list));
  return (path) => matchers.some((matcher) => matcher.ignores(path));
}
