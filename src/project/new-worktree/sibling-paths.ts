import { basename, dirname, join, resolve } from 'node:path';
import type { Context } from '../../context/context.ts';
import { statOf } from '../../core/files.ts';
import { strong } from '../../core/text.ts';

/** A relative path that leaves the worktree, up to the first name after the dots: `../app` in `../app/.env`. */
const OUTSIDE_PATH = /(?<![\w./])(?:\.\/)?(?:\.\.\/)+[^\s/"';:&|<>()]+/g;
const CURRENT_DIRECTORY = /\$\{?PWD\}?\/|\$\(pwd\)\//g;

/**
 * Warns if a command uses a relative path, such as `../app/.env`, that is missing from this worktree but would exist if
 * the worktree were next to the main worktree.
 */
export function warnOfSiblingPaths({ repo, report }: Context, worktree: string, commands: readonly string[]): void {
  if (repo.bare) return;
  const sibling = join(dirname(repo.root), basename(worktree));
  const path = commands
    .map((command) => command.replace(CURRENT_DIRECTORY, '').replaceAll(`${worktree}/`, ''))
    .flatMap((command) => command.match(OUTSIDE_PATH) ?? [])
    .find((outside) => statOf(resolve(sibling, outside)) && !statOf(resolve(worktree, outside)));
  if (path === undefined) return;
  report.warn(
    `A hook names ${strong(path)}, which only a worktree beside the main one can reach`,
    "To put new worktrees there, run git config worktree-llm.path '../{{ repo }}.{{ branch | sanitize }}'",
  );
}
