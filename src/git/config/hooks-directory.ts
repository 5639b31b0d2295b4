import type { Git } from '../run.ts';

/** Where git looks for hooks, with `core.hooksPath` and linked worktrees taken into account. */
export function hooksDirectory(git: Git): Promise<string> {
  return git.text(['rev-parse', '--path-format=absolute', '--git-path', 'hooks']);
}
