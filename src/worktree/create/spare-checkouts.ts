// Spares are checkouts that are prepared in the background. A create renames a spare, and updates the files that
// differ.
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

/** Long enough for the second in which the last file was written to be over; see `settleSpare`. */
const SETTLE_AFTER_MS = 1100;

// A spare's state is its directory's name: `making-<id>`, `ready-<conditions>-<commit>-<id>` or `taken-<id>`.
const pathOf = (repo: Repository, name = ''): string => statePath(repo, 'spares', name);

/** How the names of usable spares start. Undefined if the repository's settings rule spares out. */
function readyPrefix(repo: Repository): string | undefined {
  const conditions = checkoutConditions(repo);
  return conditions && `ready-${digest(conditions).slice(0, 16)}-`;
}

/** Claims a spare that is sure to give the same files as a checkout of `commit`. `path` is an empty directory. */
export async function takeSpare({ repo }: Context, commit: Sha, path: string): Promise<string | undefined> {
  const prefix = readyPrefix(repo);
  if (!prefix || !canRenameInto(repo, path)) return undefined;
  for (const name of listDirectory(pathOf(repo)).filter((each) => each.startsWith(prefix))) {
    if (!(await hasSameAttributes(repo, name, commit))) continue;
    const taken = pathOf(repo, `taken-${randomId()}`);
    // If several creates try at once, the rename succeeds for only one of them.
    bestEffort(() => renameSync(pathOf(repo, name), taken));
    if (statOf(taken)) return taken;
  }
  return undefined;
}

export function startRefillingSpares({ repo, host }: Context, commit: Sha, path: string): void {
  if (readyPrefix(repo) && canRenameInto(repo, path)) startHelper(host, 'spare', [commit], { cwd: repo.root });
}

/**
 * Deletes the spares that are of no use. Given a commit, also prepares spares of that commit until there are as many as
 * the `spare` setting says.
 */
export function refillSpares(context: Context, commit?: Sha): Promise<void> {
  const { repo, host, settings } = context;
  return withLock(host, statePath(repo, 'locks', 'spares'), async () => {
    const prefix = readyPrefix(repo);
    const wanted = prefix ? Math.floor(settings.get('spare')) : 0;
    const kept = await discardUnwanted(repo, { prefix: prefix ?? '', wanted, commit });
    if (!commit) return;
    for (let count = kept; count < wanted; count++) {
      const outcome = await prepareSpare(context, commit, `${prefix}${commit}-${randomId()}`);
      if (outcome === 'has-filters') return;
    }
  });
}

/**
 * Keeps up to `wanted` usable spares, and those that a create may be using. Returns how many usable spares are left.
 */
async function discardUnwanted(
  repo: Repository,
  { prefix, wanted, commit }: { prefix: string; wanted: number; commit: Sha | undefined },
): Promise<number> {
  const isUsable = async (name: string): Promise<boolean> =>
    name.startsWith(prefix) && (!commit || hasSameAttributes(repo, name, commit));
  const isInUse = (name: string): boolean =>
    name.startsWith('taken-') && Date.now() - (statOf(pathOf(repo, name))?.ctimeMs ?? 0) < DAY_MS;
  let kept = 0;
  for (const name of listDirectory(pathOf(repo))) {
    if (kept < wanted && (await isUsable(name))) kept++;
    else if (!isInUse(name)) discard(repo, name);
  }
  return kept;
}

async function prepareSpare({ repo, host }: Context, commit: Sha, readyName: string): Promise<'ready' | 'has-filters'> {
  const directory = pathOf(repo, `making-${randomId()}`);
  try {
    mkdirSync(join(directory, 'files'), { recursive: true });
    if (!(await fillSpare(repo, directory, commit))) return 'has-filters';
    await sleep(SETTLE_AFTER_MS, undefined, { signal: host.signal });
    await settleSpare(repo, directory);
    renameSync(directory, pathOf(repo, readyName));
    return 'ready';
  } finally {
    removeTree(directory);
  }
}

/**
 * Whether the spare's commit and `commit` have the same `.gitattributes` files. A file that is the same in both commits
 * is not written again, and so would keep the line endings that the spare's attributes gave it.
 */
async function hasSameAttributes(repo: Repository, name: string, commit: Sha): Promise<boolean> {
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
