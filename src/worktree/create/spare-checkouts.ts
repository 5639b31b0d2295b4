// Checkouts that are prepared in the background, so that a create has only to rename one and apply a difference.
import { mkdirSync, renameSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Context } from '../../context/context.ts';
import { bestEffort } from '../../core/failure.ts';
import { listDirectory, removeTree, statOf } from '../../core/files.ts';
import { digest, randomId } from '../../core/ids.ts';
import { DAY_MS } from '../../core/text.ts';
import { changedPaths } from '../../git/diff/changed-paths.ts';
import type { Repository } from '../../git/repository.ts';
import type { Sha } from '../../git/run.ts';
import { checkoutConditions, fillSpare, settleSpare } from '../../git/worktrees/spare-checkout.ts';
import { startHelper } from '../../platform/run/helper.ts';
import { withLock } from '../../state/lock.ts';
import { statePath } from '../../state/store.ts';

// A spare's name is all that is known of it: `making-<id>`, `ready-<conditions>-<commit>-<id>` or `taken-<id>`.
const pathOf = (repo: Repository, name = ''): string => statePath(repo, 'spares', name);

function readyPrefix(repo: Repository): string | undefined {
  const conditions = checkoutConditions(repo);
  return conditions && `ready-${digest(conditions).slice(0, 16)}-`;
}

/** Claims a spare that is sure to give what plain git would for `commit` at `path`, an empty directory. */
export async function takeSpare({ repo }: Context, commit: Sha, path: string): Promise<string | undefined> {
  const prefix = readyPrefix(repo);
  if (!prefix || !canRenameInto(repo, path)) return undefined;
  for (const name of listDirectory(pathOf(repo)).filter((each) => each.startsWith(prefix))) {
    if (!(await hasSameAttributes(repo, name, commit))) continue;
    const taken = pathOf(repo, `taken-${randomId()}`);
    // If several creates try at once, the rename succeeds for only one.
    bestEffort(() => renameSync(pathOf(repo, name), taken));
    if (statOf(taken)) return taken;
  }
  return undefined;
}

export function startRefillingSpares({ repo, host }: Context, commit: Sha, path: string): void {
  if (readyPrefix(repo) && canRenameInto(repo, path)) startHelper(host, 'spare', [commit], { cwd: repo.root });
}

/**
 * Deletes the spares that are of no use. Given a commit, prepares spares of it until there are as many as the setting
 * says.
 */
export function refillSpares({ repo, host, settings }: Context, commit?: Sha): Promise<void> {
  return withLock(host, statePath(repo, 'locks', 'spares'), async () => {
    const prefix = readyPrefix(repo);
    let wanted = prefix ? Math.floor(settings.get('spare')) : 0;
    for (const name of listDirectory(pathOf(repo))) {
      const isInUse = name.startsWith('taken-') && Date.now() - (statOf(pathOf(repo, name))?.ctimeMs ?? 0) < DAY_MS;
      const isUseful =
        wanted > 0 && name.startsWith(prefix ?? '') && (!commit || (await hasSameAttributes(repo, name, commit)));
      if (isUseful) wanted--;
      else if (!isInUse) discard(repo, name);
    }
    for (; commit && wanted > 0; wanted--) {
      const name = `making-${randomId()}`;
      const directory = pathOf(repo, name);
      try {
        mkdirSync(join(directory, 'files'), { recursive: true });
        if (!(await fillSpare(repo, directory, commit))) return;
        await sleep(1100, undefined, { signal: host.signal });
        await settleSpare(repo, directory);
        renameSync(directory, pathOf(repo, `${prefix}${commit}-${randomId()}`));
      } finally {
        removeTree(directory);
      }
    }
  });
}

/**
 * A file that is the same in both commits is not written again, so it would keep the form that the old attributes gave
 * it.
 */
function hasSameAttributes(repo: Repository, name: string, commit: Sha): Promise<boolean> | boolean {
  const prepared = name.split('-')[2] ?? '';
  if (prepared === commit) return true;
  return changedPaths(repo.git, prepared, commit).then(
    (paths) => paths.every((path) => basename(path) !== '.gitattributes'),
    () => false,
  );
}

function canRenameInto({ commonDir }: Repository, path: string): boolean {
  return statSync(commonDir).dev === statSync(path).dev;
}

/** The spare is renamed first, so that no create can claim it while it is half deleted. */
function discard(repo: Repository, name: string): void {
  const doomed = pathOf(repo, `making-${randomId()}`);
  bestEffort(() => renameSync(pathOf(repo, name), doomed));
  removeTree(doomed);
}
