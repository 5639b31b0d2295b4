// The git commands for spares. A spare is a commit's files and their index, checked out in advance and kept outside any
// worktree until a new worktree takes them.
import { renameSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { readText } from '../../core/files.ts';
import { expandHome, xdgDirectory } from '../../platform/paths.ts';
import type { Repository } from '../repository.ts';
import type { Git, Sha } from '../run.ts';
import { fillWorktree } from './add.ts';
import type { Worktree } from './worktrees.ts';

/** With these settings, a checkout depends on which worktree it is for, or has parts outside its index. */
const UNREPEATABLE =
  /^(core\.(sparsecheckout|splitindex)|extensions\.worktreeconfig|includeif\.(onbranch:|gitdir.*worktrees).*|hook\..*)$/;
const QUIET = { config: ['core.fsmonitor=false', 'core.hooksPath=/dev/null'] };

/** All that decides a checkout's bytes and modes, besides the commit. Undefined if the settings rule spares out. */
export function checkoutConditions({ config, commonDir, host, root }: Repository): string | undefined {
  if (config.entries.some(({ key }) => UNREPEATABLE.test(key) && !/^(false|no|off|0)$/.test(config.get(key) ?? '')))
    return undefined;
  const settings = config.entries.filter(({ key }) => /^(core|filter|index|feature|attr)\./.test(key));
  const personal = config.get('core.attributesFile') ?? join(xdgDirectory(host, 'CONFIG'), 'git/attributes');
  const attributes = [join(commonDir, 'info/attributes'), resolve(root, expandHome(host, personal))].map(readText);
  return JSON.stringify([settings.map(({ key, value }) => [key, value]), attributes, process.umask()]);
}

function inSpare(repo: Repository, directory: string): Git {
  const git = repo.at({ path: join(directory, 'files'), gitDir: repo.commonDir });
  return git.with({ GIT_INDEX_FILE: join(directory, 'index') });
}

/** Fills `directory/files`. False if a file has a filter, whose output may depend on the place or the time. */
export async function fillSpare(repo: Repository, directory: string, commit: Sha): Promise<boolean> {
  const git = inSpare(repo, directory);
  await git.run(['read-tree', commit], QUIET);
  if ((await git.text(['ls-files', '--', '.', ':(exclude,attr:!filter)', ':(exclude,attr:-filter)'], QUIET)) !== '')
    return false;
  await git.run(['read-tree', '--reset', '-u', commit], QUIET);
  return true;
}

/**
 * Refreshes a spare's index. Git reads again every file that is as new as the index, so call this once the second in
 * which the last file was written is over.
 */
export async function settleSpare(repo: Repository, directory: string): Promise<void> {
  await inSpare(repo, directory).run(['update-index', '-q', '--refresh', '--force-write-index'], QUIET);
}

/** Fills a worktree that was added empty, starting from a spare's files. */
export async function adoptSpare(repo: Repository, directory: string, worktree: Worktree): Promise<void> {
  const { path, gitDir } = worktree;
  renameSync(join(path, '.git'), join(directory, 'files', '.git'));
  renameSync(join(directory, 'files'), path);
  // The index is put in place last, as `isFilled` takes an index to mean that the checkout has finished.
  const index = join(directory, 'index');
  await fillWorktree(repo, worktree, index);
  renameSync(index, join(gitDir, 'index'));
}
