// Updates submodules after a rebase or a merge. Git moves a submodule's pointer and leaves its checkout alone, which
// then looks like an uncommitted change back to the old commit.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { removeTree, statOf } from '../../core/files.ts';
import { resolveCommit } from '../commits/resolve-commit.ts';
import { readStatus } from '../index/status.ts';
import { Git, type Sha } from '../run.ts';
import type { WorktreeDirectories } from '../worktrees/worktrees.ts';
import { fillSubmodules } from './fill.ts';
import { type PointerChange, pointerChanges, stagedPointer, submoduleAt } from './pointers.ts';
import { submoduleState } from './stale.ts';

export function hasSubmodules({ path, gitDir }: WorktreeDirectories): boolean {
  return !!(statOf(join(path, '.gitmodules')) ?? statOf(join(gitDir, 'modules')));
}

/**
 * After HEAD has moved from `before`, moves the checkouts of the submodules with it, at every depth. Commits come from
 * the same submodule in the checkouts at `sources`, or else from its remote. Returns the paths that were not moved.
 */
export async function followSubmodules(git: Git, before: Sha, sources: readonly string[]): Promise<string[]> {
  const stuck: string[] = [];
  const changes = await pointerChanges(git, before);
  // A renamed submodule has one git directory for both paths, so the old checkout must go before the new is made.
  for (const change of changes.filter(({ to }) => !to)) stuck.push(...(await follow(git, change, sources)));
  const mayAdd = stuck.length === 0;
  for (const change of changes.filter(({ to }) => to))
    stuck.push(...(change.from || mayAdd ? await follow(git, change, sources) : [change.path]));
  return stuck;
}

/** As `followSubmodules`, for checkouts that an earlier command, perhaps of plain git, has left behind. */
export async function refreshStaleSubmodules(git: Git, sources: readonly string[]): Promise<string[]> {
  const stuck: string[] = [];
  for (const { path, submodule } of await readStatus(git, { untracked: 'no' })) {
    if (submodule?.[1] !== 'C' || (await submoduleState(git, path)) !== 'stale') continue;
    stuck.push(...(await follow(git, { path, to: await stagedPointer(git, path) }, sources)));
  }
  return stuck;
}

/** Empties the submodules that `to` replaces with files, as git would not overwrite a checkout. Returns their paths. */
export async function clearReplacedSubmodules(git: Git, from: Sha, to: Sha): Promise<string[]> {
  const cleared: string[] = [];
  for (const change of await pointerChanges(git, from, to)) {
    const { path } = change;
    if (change.to || !submoduleAt(git, path)) continue;
    const isReplaced = await git.holds(['rev-parse', '--quiet', '--verify', `${to}:${path}`]);
    if (!isReplaced) continue;
    await follow(git, change, []);
    if (mkdirSync(join(git.cwd, path), { recursive: true })) cleared.push(path);
  }
  return cleared;
}

/** Brings one submodule in line with its pointer. Returns the paths, at any depth, that were not moved. */
async function follow(git: Git, { path, from, to }: PointerChange, sources: readonly string[]): Promise<string[]> {
  const submodule = submoduleAt(git, path);
  const clones = sources.filter((source) => source !== git.cwd && submoduleAt(new Git(git.host, source), path));
  if (!submodule) {
    // A submodule that the user never checked out stays that way.
    if (from || !to) return [];
    return fillSubmodules(git, clones[0] ?? git.cwd, path);
  }
  const checkedOut = await resolveCommit(submodule, 'HEAD');
  if (!checkedOut || checkedOut === to) return [];
  if (checkedOut !== from && (await submoduleState(git, path)) !== 'stale') return [path];
  if (!to) return (await removeCheckout(submodule)) ? [] : [path];

  const nestedSources = clones.map((source) => join(source, path));
  if (!(await switchCheckout(submodule, to, nestedSources))) return [path];
  return (await followSubmodules(submodule, checkedOut, nestedSources)).map((nested) => join(path, nested));
}

/** False if the checkout holds work, or the commit cannot be had. */
async function switchCheckout(submodule: Git, commit: Sha, clones: readonly string[]): Promise<boolean> {
  if ((await readStatus(submodule, { untracked: 'no' })).length > 0) return false;
  const fetch = ['fetch', '--quiet', '--no-tags', '--no-recurse-submodules', '--no-write-fetch-head'];
  for (const source of [...clones, 'origin']) {
    if (await resolveCommit(submodule, commit)) break;
    const config = source === 'origin' ? [] : ['protocol.file.allow=always', 'protocol.version=2'];
    await submodule.run([...fetch, '--', source, commit], { config, allow: 'any' });
  }
  const flags = ['--quiet', '--detach', '--no-overwrite-ignore'];
  return (await submodule.run(['checkout', ...flags, commit, '--'], { allow: 'any' })).status === 0;
}

/**
 * Removes a submodule's checkout, but only if it has no changed, untracked or ignored file, and its git directory lies
 * outside the checkout and so keeps the commits.
 */
async function removeCheckout(submodule: Git): Promise<boolean> {
  const isLinked = statOf(join(submodule.cwd, '.git'))?.isFile();
  if (!isLinked || (await readStatus(submodule, { ignored: true })).length > 0) return false;
  removeTree(submodule.cwd);
  return true;
}
