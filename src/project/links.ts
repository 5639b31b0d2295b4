import { mkdirSync, symlinkSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { isInside, realPath, statOf } from '../core/files.ts';
import { listed, strong } from '../core/text.ts';
import { readUserText } from '../core/user-text.ts';
import { excludePaths } from '../git/exclude.ts';
import type { Context } from '../state/context.ts';

const LINKS_FILE = '.worktree-links';

/** Links each path that the source's `.worktree-links` lists into the worktree at `to`. A bad line is a warning. */
export function linkShared({ repo, report }: Context, from: string, to: string): void {
  const lines = readUserText(join(from, LINKS_FILE))?.split('\n') ?? [];
  const linked: string[] = [];
  for (const [index, line] of lines.entries()) {
    const entry = line.replace(/(^|\s)#.*/, '').trim();
    const path = posix.normalize(entry).replace(/\/$/, '');
    if (!entry || linked.some((earlier) => isInside(path, earlier))) continue;
    const obstacle = obstacleTo(path, from, to);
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

function obstacleTo(path: string, from: string, to: string): string | undefined {
  if (/^(\/|\.{0,2}$|\.\.\/)|\0/.test(path)) return 'it is not a relative path inside the worktree';
  if (/(^|\/)\.git(\/|$)/i.test(path)) return "it is git's own";
  const [source, parent] = [join(from, path), dirname(join(to, path))];
  if (!statOf(source)) return `it does not exist in ${from}`;
  if (!isInside(realPath(source), from) || realPath(parent) !== parent) return 'a link leads it out of the worktree';
  if (isInside(to, realPath(source))) return 'it holds the new worktree';
  return statOf(join(to, path)) ? 'the branch has its own' : undefined;
}
