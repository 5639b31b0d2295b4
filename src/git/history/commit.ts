import type { Git, Sha } from '../run.ts';

/**
 * Runs the real `git commit`, with no deadline, and with the terminal for hooks, the editor and the signing program.
 * Returns its exit status.
 */
export async function runCommit(git: Git, messageFile: string, flags: readonly string[]): Promise<number> {
  // Unedited, a line that starts with # is an issue's number and not a comment.
  const cleanup = flags.includes('--edit') ? [] : ['--cleanup=whitespace'];
  const args = ['commit', '--quiet', `--file=${messageFile}`, ...cleanup, ...flags];
  return (await git.run(args, { visible: true, allow: 'any', config: ['i18n.commitEncoding=UTF-8'] })).status;
}

/** A message as git would store it after an edit. */
export function stripComments(git: Git, text: string): Promise<string> {
  return git.text(['stripspace', '--strip-comments'], { input: text.replace(/^. -{24} >8 -{24}$[\s\S]*/m, '') });
}

/** Where git looks for hooks, whatever `core.hooksPath` and the layout say. */
export function hooksDirectory(git: Git): Promise<string> {
  return git.text(['rev-parse', '--path-format=absolute', '--git-path', 'hooks']);
}

/** A commit with the files of `like`, which moves no ref. It is signed and checked as `git commit` would. */
export async function writeCommit(
  git: Git,
  { like, parents, messageFile, sign }: { like: Sha; parents: Sha[]; messageFile: string; sign: boolean },
): Promise<Sha> {
  await git.run(['hook', 'run', '--ignore-missing', 'commit-msg', '--', messageFile]);
  const flags = [...parents.flatMap((parent) => ['-p', parent]), ...(sign ? ['-S'] : []), '-F', messageFile];
  return git.text(['commit-tree', ...flags, `${like}^{tree}`], { config: ['i18n.commitEncoding=UTF-8'] });
}
