// The two files that tell an agent what its worktree is for.
import { basename, join } from 'node:path';
import type { Purpose } from '../api/worktree.ts';
import type { Context } from '../context/context.ts';
import { tolerate } from '../core/failure.ts';
import { readText, statOf, writeAtomically } from '../core/files.ts';
import { strong } from '../core/text.ts';
import { excludePaths } from '../git/index/exclude.ts';
import { trackedAmong } from '../git/worktrees/update-files.ts';
import type { Worktree } from '../git/worktrees/worktrees.ts';
import { baseOf, readRecord } from '../state/records.ts';
import { CONTEXT_FILE, GUIDE_FILE, purposeOf, readContextFile } from './fields.ts';
import { guideParagraphs } from './guide.ts';

const SIGNATURE = '<!-- Written by git worktree-set, which replaces it. Delete this line to keep your own edits. -->';

/** Rewrites the two files after the worktree's name, path or base has changed. */
export async function refreshPurposeFiles(context: Context, worktree: Worktree): Promise<void> {
  if (!statOf(join(worktree.path, CONTEXT_FILE))) return;
  await writePurposeFiles(context, worktree, purposeOf(context, worktree, worktree.branch));
}

/** A file that git tracks, that is broken or that someone else wrote is left as it is. Other tools' keys stay. */
export async function writePurposeFiles(
  { repo, report }: Context,
  worktree: Worktree,
  purpose: Purpose,
): Promise<void> {
  const { branch = '', path } = worktree;
  const tracked = await trackedAmong(repo.at(worktree), [CONTEXT_FILE, GUIDE_FILE]);
  excludePaths(repo.commonDir, [CONTEXT_FILE, GUIDE_FILE]);
  const mayWrite = (name: string): boolean => {
    const foreign = tracked.includes(name) || statOf(join(path, name))?.isSymbolicLink();
    if (foreign) report.warn(`${strong(name)} is tracked or a link, so it was not written`);
    return !foreign;
  };
  const { mode, description = '', ticket, exit } = purpose;
  const base = await baseOf(repo, branch);
  try {
    if (mayWrite(CONTEXT_FILE)) {
      const found = readContextFile(path);
      const created = found?.created ?? readRecord(repo, branch)?.created.replace(/\.\d+Z$/, 'Z');
      const ours = { worktree: basename(path), branch, mode, created, description, ticket, exit, base };
      // The first spread puts these keys first in the file, and the last gives them their values.
      writeAtomically(join(path, CONTEXT_FILE), `${JSON.stringify({ ...ours, ...found, ...ours }, undefined, 2)}\n`);
    }
  } catch (error) {
    // `purposeOf` has already warned of a broken file.
    if (tolerate(error).code !== 'invalid_file') throw error;
  }
  const guide = join(path, GUIDE_FILE);
  if (!mayWrite(GUIDE_FILE) || readText(guide)?.includes(SIGNATURE) === false) return;
  writeAtomically(guide, `${[...guideParagraphs(worktree, purpose), SIGNATURE].join('\n\n')}\n`);
}
