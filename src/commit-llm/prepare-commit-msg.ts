import { chmodSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { CommitHookResult } from '../api/commit.ts';
import type { Context } from '../context/context.ts';
import { Failure } from '../core/failure.ts';
import { statOf, unlessMissing, writeAtomically } from '../core/files.ts';
import { withScratchDirectory } from '../core/scratch.ts';
import { strong } from '../core/text.ts';
import { hasMarkedBlock, setMarkedBlock } from '../core/user-files/marked-block.ts';
import { hooksDirectory } from '../git/config/hooks-directory.ts';
import { commitMessageJob } from './message/kinds-of-message.ts';
import { uncommittedMaterial } from './message/of-uncommitted.ts';
import { coauthorTrailers, withFooter } from './message/trailers.ts';
import { writeMessage } from './message/write.ts';

/** The hook's `$2` is the message's source. No draft is written for -m, a merge, a squash or an amend. */
export const HOOK_SCRIPT = `if [ "\${2:-template}" = template ] && command -v git-worktree--helper >/dev/null 2>&1; then
  git-worktree--helper draft "$1" || true
fi`;

/** A file that holds only this header was made by the set-up, which may therefore delete it. */
const OWN_HEADER = '#!/bin/sh\n# Made by git worktree-setup commit-hook\n';
const SHELL = /^#!.*\b(ba|da|z|k)?sh\b/;

/** Adds the script to `prepare-commit-msg`, or removes it. The rest of an existing hook stays byte for byte. */
export async function setCommitHook(context: Context, installed: boolean): Promise<CommitHookResult> {
  const path = await hookPath(context);
  const result = { path, installed, script: HOOK_SCRIPT };
  if (hasMarkedBlock(path) || !installed) {
    const changed = setMarkedBlock(path, installed ? HOOK_SCRIPT : undefined);
    if (changed && readFileSync(path, 'utf8') === OWN_HEADER) rmSync(path);
    return { ...result, changed };
  }
  const existing = unlessMissing(() => readFileSync(path));
  const text = existing?.toString('latin1') ?? OWN_HEADER;
  if (text.includes('\0') || (text.startsWith('#!') && !SHELL.test(text))) {
    const hint = 'To see the lines that it should run, run git worktree-setup commit-hook --print';
    throw new Failure('foreign_hook', `${strong(path)} exists and is not a shell script`, { hint });
  }
  // The script goes first: the hook may end in `exit` or `exec`, and its last command's status must stay its own.
  const head = existing ? (/^#!.*\n?/.exec(text)?.[0] ?? '') : text;
  const start = await withScratchDirectory((scratch) => {
    const draft = join(scratch, 'hook');
    writeFileSync(draft, head, 'latin1');
    setMarkedBlock(draft, HOOK_SCRIPT);
    return readFileSync(draft);
  });
  writeAtomically(path, Buffer.concat([start, Buffer.from(text.slice(head.length), 'latin1')]));
  if (!existing) chmodSync(path, 0o755);
  else if (!((statOf(path)?.mode ?? 0) & 0o100) && basename(dirname(path)) !== '.husky') {
    context.report.warn(`Git does not run ${strong(path)}, as it is not executable`, 'To switch it on, use chmod +x');
  }
  return { ...result, changed: true };
}

export async function hookPath({ repo }: Context): Promise<string> {
  const worktree = await repo.currentWorktree();
  const directory = await hooksDirectory(worktree ? repo.at(worktree) : repo.git);
  // Husky rewrites `.husky/_` on each install, and runs the user's hooks from `.husky`, so the hook goes there.
  return join(directory.endsWith('/.husky/_') ? dirname(directory) : directory, 'prepare-commit-msg');
}

/** Puts a message above what git wrote into `file`: its comments, and any `commit.template`. */
export async function draftInto(context: Context, file: string): Promise<void> {
  const material = await uncommittedMaterial(context, 'staged');
  const { value } = await writeMessage(context, material, commitMessageJob);
  const draft = await withFooter(context.repo.git, value, coauthorTrailers(context, material.branch));
  const rest = readFileSync(file);
  writeAtomically(file, Buffer.concat([Buffer.from(`${draft}\n${rest[0] === 10 ? '' : '\n'}`), rest]));
}
