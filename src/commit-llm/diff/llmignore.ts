import { join } from 'node:path';
import ignore from 'ignore';
import { decodeUserText, readUserText } from '../../core/user-files/user-text.ts';
import { readFileAt } from '../../git/objects/committed-files.ts';
import type { Repository } from '../../git/repository.ts';
import type { Git, Sha } from '../../git/run.ts';

const IGNORE_FILE = '.llmignore';

/**
 * A test for the paths that a model may not see. The patterns are those in the worktree of `git`, in the main worktree
 * (an untracked file there is in no other), and in `commit`, which is given for a branch that has no worktree.
 */
export async function readLlmIgnore(repo: Repository, git: Git, commit?: Sha): Promise<(path: string) => boolean> {
  const directories = new Set([repo.root, git.cwd]);
  const texts = [...directories].map((directory) => readUserText(join(directory, IGNORE_FILE)));
  const committed = commit ? await readFileAt(git, commit, IGNORE_FILE) : undefined;
  const lists = [...texts, committed && decodeUserText(committed, IGNORE_FILE)].flatMap((text) => text || []);
  const matchers = lists.map((list) => ignore({ allowRelativePaths: true }).add(list));
  return (path) => matchers.some((matcher) => matcher.ignores(path));
}
