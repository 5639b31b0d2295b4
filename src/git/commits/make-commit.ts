import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { withScratchDirectory } from '../../core/scratch.ts';
import type { Repository } from '../repository.ts';
import type { Git, Sha } from '../run.ts';
import type { Worktree } from '../worktrees/worktrees.ts';

/**
 * Runs the real `git commit`, with no deadline, and with the terminal for hooks, the editor and the signing program.
 * Returns its exit status.
 */
export async function runCommit(git: Git, messageFile: string, flags: readonly string[]): Promise<number> {
  const args = ['commit', '--quiet', `--file=${messageFile}`, ...flags];
  return (await git.run(args, { visible: true, allow: 'any', config: ['i18n.commitEncoding=UTF-8'] })).status;
}

/** With `--cleanup=scissors`, git drops this comment and all that follows it. */
export const SCISSORS = `${'-'.repeat(24)} >8 ${'-'.repeat(24)}`;

export function aboveScissors(text: string): string {
  return text.replace(new RegExp(String.raw`^\S+ ${SCISSORS}$[\s\S]*`, 'm'), '').trim();
}

/** A message as git would store it after an edit. */
export function stripComments(git: Git, text: string): Promise<string> {
  return git.text(['stripspace', '--strip-comments'], { input: aboveScissors(text) });
}

export function asComment(git: Git, text: string): Promise<string> {
  return git.text(['stripspace', '--comment-lines'], { input: text });
}

/**
 * Writes a commit with the files of `like`, signed and checked as `git commit` would. No ref moves, so nothing changes
 * if the `commit-msg` hook or the signing fails.
 */
export function writeCommit(
  repo: Repository,
  worktree: Worktree,
  { like, parents, message }: { like: Sha; parents: Sha[]; message: string },
): Promise<Sha> {
  const git = repo.at(worktree);
  return withScratchDirectory(async (scratch) => {
    const messageFile = join(scratch, 'COMMIT_EDITMSG');
    writeFileSync(messageFile, `${message.trim()}\n`);
    await git.run(['hook', 'run', '--ignore-missing', 'commit-msg', '--', messageFile]);
    const sign = repo.config.isTrue('commit.gpgSign') ? ['-S'] : [];
    const flags = [...parents.flatMap((parent) => ['-p', parent]), ...sign, '-F', messageFile];
    return git.text(['commit-tree', ...flags, `${like}^{tree}`], { config: ['i18n.commitEncoding=UTF-8'] });
  });
}
