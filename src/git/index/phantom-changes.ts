// A phantom change is a file that looks changed in a fresh checkout. The file was committed before a rule for line
// endings or a filter applied to it, so git would now store it differently. Git reports the change only until the index
// has noted the file's size and time.
import { mkdirSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { encodeBytes } from '../../core/non-utf8-names.ts';
import { withScratchDirectory } from '../../core/scratch.ts';
import { continueRebase, type Rebase } from '../rebase/run-rebase.ts';
import type { Repository } from '../repository.ts';
import type { Git, Sha } from '../run.ts';
import type { Worktree } from '../worktrees/worktrees.ts';
import { readStatus, type StatusEntry, type StatusOptions } from './status.ts';

const NO_CONVERSIONS = '* -text -filter -ident -working-tree-encoding\n';
/** Git does not trust the size and time of a file that is as new as the index. */
const BACKDATING_MS = 2000;

/** The files that git calls changed although they are, byte for byte, what is staged. */
export async function phantomChanges(git: Git, status: readonly StatusEntry[]): Promise<string[]> {
  // If a `.gitattributes` file has changed, the user wants the files converted, so those changes are real.
  if (status.some(({ path }) => basename(path) === '.gitattributes')) return [];
  const edited = status.filter(({ stagedBlob, path }) => stagedBlob && !/^"|[\r\n]/.test(path));
  if (edited.length === 0) return [];
  const input = edited.map(({ path }) => `${path}\n`).join('');
  const blobs = await git.lines(['hash-object', '--no-filters', '--stdin-paths'], { input, allow: [128] });
  return edited.filter(({ stagedBlob }, index) => stagedBlob === blobs[index]).map(({ path }) => path);
}

/** The status without phantom changes. Git is made to see those as unchanged too, or it would refuse to rebase. */
export async function readRealStatus(
  repo: Repository,
  worktree: Worktree,
  options: StatusOptions,
): Promise<StatusEntry[]> {
  const git = repo.at(worktree);
  const status = await readStatus(git, options);
  const phantoms = await phantomChanges(git, status);
  if (phantoms.length > 0) await noteAsUnchanged(repo, worktree, phantoms);
  return status.filter(({ path }) => !phantoms.includes(path));
}

/** Runs a step of a rebase, and goes on whenever git stops at a phantom change that it has just checked out. */
export async function rebasePastPhantoms(
  repo: Repository,
  worktree: Worktree,
  step: (git: Git) => Promise<Rebase>,
  lastStop?: Sha,
): Promise<Rebase> {
  const git = repo.at(worktree);
  try {
    return await step(git);
  } catch (error) {
    const { head, paused } = await repo.reread(worktree);
    const isNewStop = paused === 'rebase' && head !== lastStop;
    const phantoms = isNewStop ? await phantomChanges(git, await readStatus(git, { untracked: 'no' })) : [];
    if (phantoms.length === 0) throw error;
    await noteAsUnchanged(repo, worktree, phantoms);
    return rebasePastPhantoms(repo, worktree, continueRebase, head);
  }
}

async function noteAsUnchanged(repo: Repository, worktree: Worktree, paths: readonly string[]): Promise<void> {
  const earlier = new Date(Date.now() - BACKDATING_MS);
  for (const path of paths) utimesSync(encodeBytes(join(worktree.path, path)), earlier, earlier);
  // The refresh must run with no conversions. Only `info/attributes` outranks the project's `.gitattributes`, so git is
  // given a temporary common directory in which that file turns them off.
  await withScratchDirectory(async (common) => {
    for (const name of ['config', 'objects', 'refs']) symlinkSync(join(repo.commonDir, name), join(common, name));
    mkdirSync(join(common, 'info'));
    writeFileSync(join(common, 'info', 'attributes'), NO_CONVERSIONS);
    const unconverted = repo
      .at(worktree)
      .with({ GIT_DIR: worktree.gitDir, GIT_WORK_TREE: worktree.path, GIT_COMMON_DIR: common });
    const refresh = ['--literal-pathspecs', 'add', '--refresh', '--pathspec-from-file=-', '--pathspec-file-nul'];
    await unconverted.run(refresh, { input: paths.join('\0') });
  });
}
