// Where a branch's worktree goes: the `path` setting, and the directory at that path.
import { mkdirSync, rmdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import type { Context } from '../../context/context.ts';
import { bestEffort, errno, Failure } from '../../core/failure.ts';
import { isInside, listDirectory, realPath, statOf } from '../../core/files.ts';
import { shellQuote, strong } from '../../core/text.ts';
import { excludePaths } from '../../git/index/exclude.ts';
import type { Repository } from '../../git/repository.ts';
import { type Checkout, nameOf } from '../../git/worktrees/worktrees.ts';
import { expandHome } from '../../platform/paths.ts';
import { repositoryVariables } from '../../project/run/variables.ts';
import { statePath } from '../../state/store.ts';
import { renderTemplate } from '../../template/render.ts';

const DEFAULT_FOLDER = '.worktrees';
const SIBLINGS = '../{{ repo }}.{{ branch | sanitize }}';

/** The real path that the `path` setting gives a branch. */
export async function pathFor({ repo, settings, host }: Context, branch: string): Promise<string> {
  const template = settings.get('path');
  if (!template && !repo.bare) return realPath(join(repo.root, DEFAULT_FOLDER, branch));
  const primary = await repo.primaryPath();
  if (!template) return siblingPath(repo, dirname(primary ?? repo.commonDir), branch);

  const top = primary ?? repo.root;
  const variables = { ...(await repositoryVariables(repo)), branch };
  return realPath(resolve(top, expandHome(host, await renderTemplate(template, variables, 'worktree-llm.path'))));
}

/** Tells the user once in each repository about the drawback of the default place for worktrees. */
export function explainDefaultPlaceOnce({ repo, settings, report }: Context): void {
  const stamp = statePath(repo, 'place-explained');
  if (settings.get('path') || repo.bare || statOf(stamp)) return;
  bestEffort(() => writeFileSync(stamp, ''));
  report.hint(
    `Test runners and git clean -xffd reach into ${DEFAULT_FOLDER}/. To put worktrees beside the repository, run git config worktree-llm.path ${shellQuote(SIBLINGS)}`,
  );
}

/** The branches `a/b` and `a-b` would share a directory, so the one that comes later gets a number. */
async function siblingPath(repo: Repository, parent: string, branch: string): Promise<string> {
  const others = (await repo.worktrees()).filter((worktree) => worktree.branch !== branch).map(({ path }) => path);
  const plain = join(parent, branch.replaceAll('/', '-'));
  let path = plain;
  for (let number = 2; others.includes(path); number++) path = `${plain}-${number}`;
  return path;
}

/**
 * Requires that `path` does not exist or is an empty directory, and lies in no linked worktree. `moving` is a worktree
 * that is about to leave its present place, and so is not in the way.
 */
export async function requireVacant(repo: Repository, path: string, moving?: Checkout): Promise<void> {
  const primary = await repo.primaryPath();
  const occupant = await repo.worktreeAt(
    (other) => other === path || (other !== primary && isInside(path, other)),
    moving?.gitDir,
  );
  if (occupant) {
    const hint = `Choose another name, or run git worktree-remove ${shellQuote(nameOf(occupant))}`;
    throw new Failure('path_occupied', `${strong(path)} belongs to the worktree of ${nameOf(occupant)}`, { hint });
  }
  let nearest = path;
  while (!statOf(nearest)) nearest = dirname(nearest);
  if (statOf(nearest)?.isDirectory() && (nearest !== path || listDirectory(path).length === 0)) return;
  const hint = 'Move it away or choose another name, then run the same command again';
  throw new Failure('path_occupied', `${strong(nearest)} already exists`, { hint });
}

/** Makes the empty directory. Inside the main worktree, the directory is also hidden from `git status`. */
export async function prepareDirectory(repo: Repository, path: string): Promise<void> {
  const around = await repo.primaryPath();
  if (around && isInside(path, around)) {
    const inner = relative(around, path);
    excludePaths(repo.commonDir, [inner.startsWith(DEFAULT_FOLDER + sep) ? DEFAULT_FOLDER : inner]);
  }
  try {
    mkdirSync(path, { recursive: true });
  } catch (error) {
    // A removal that runs at the same time may have just deleted an empty parent directory.
    if (errno(error) !== 'ENOENT') throw error;
    mkdirSync(path, { recursive: true });
  }
}

/** Removes the directories that the slashes of a branch's name made, once they are empty. */
export function removeEmptyParents(path: string, branch: string | undefined): void {
  let parent = dirname(path);
  for (const name of branch?.split('/').reverse().slice(1) ?? []) {
    if (basename(parent) !== name) return;
    bestEffort(() => rmdirSync(parent));
    parent = dirname(parent);
  }
}
