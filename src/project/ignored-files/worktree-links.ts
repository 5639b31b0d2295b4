import { existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import type { Context } from '../../context/context.ts';
import { isInside, realPath, statOf } from '../../core/files.ts';
import { listed, strong } from '../../core/text.ts';
import { readUserText } from '../../core/user-files/user-text.ts';
import { excludePaths } from '../../git/index/exclude.ts';

const LINKS_FILE = '.worktree-links';

/** Links each path that the source's `.worktree-links` lists into the worktree at `to`. A bad line is a warning. */
export async function linkShared({ repo, report }: Context, from: string, to: string): Promise<void> {
  const lines = readUserText(join(from, LINKS_FILE))?.split('\n') ?? [];
  if (lines.length === 0) return;
  const directories = [repo.commonDir, to, ...repo.worktreePaths()];
  const foreign = directories.filter((directory) => directory !== from && isInside(directory, from));
  const linked: string[] = [];
  for (const [index, line] of lines.entries()) {
    const entry = line.replace(/(^|\s)#.*/, '').trim();
    const path = posix.normalize(entry).replace(/\/$/, '');
    if (!entry || linked.some((earlier) => isInside(path, earlier))) continue;
    const obstacle = obstacleTo(path, from, to, foreign);
    if (obstacle) {
      report.warn(`${LINKS_FILE}:${index + 1}: ${strong(entry)} is not linked, as ${obstacle}`);
      continue;
    }
    // A pattern such as `node_modules/` does not match a link, which would then be staged.
    excludePaths(repo.commonDir, [path]);
    mkdirSync(dirname(join(to, path)), { recursive: true });
    symlinkSync(join(from, path), join(to, path));
    linked.push(path);
  }
  if (linked.length > 0) report.done(`Linked ${strong(listed(linked))}`);
}

/** `foreign` are the directories that lie in `from` without being part of that worktree. */
function obstacleTo(path: string, from: string, to: string, foreign: string[]): string | undefined {
  if (/^(\/|\.{0,2}$|\.\.\/)|\0/.test(path)) return 'it is not a relative path inside the worktree';
  if (/(^|\/)\.git(\/|$)/i.test(path)) return "it is git's own";
  const [source, parent] = [join(from, path), dirname(join(to, path))];
  if (!existsSync(source)) return `it does not exist in ${from}`;
  const real = realPath(source);
  // The listed path may itself be a link, such as `.env` to a file of secrets that is kept elsewhere.
  if (!isInside(realPath(dirname(source)), from) || realPath(parent) !== parent)
    return 'a link leads it out of the worktree';
  if (foreign.some((directory) => isInside(directory, real) || isInside(real, directory)))
    return "it reaches another worktree or git's own files";
  return statOf(join(to, path)) ? 'the branch has its own' : undefined;
}
