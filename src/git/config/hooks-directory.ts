import type { Git } from '../run.ts';

/** Where git looks for hooks, whatever `core.hooksPath` and the layout say. */
export function hooksDirectory(git: Git): Promise<string> {
  return git.text(['rev-parse', '--path-format=absolute', '--git-path', 'hooks']);
}
