// A program cannot change its shell's directory. The shell integration names a file, and goes to the path written there.
import { writeFileSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { bestEffort } from '../core/failure.ts';
import { readText, spelledLike, statOf } from '../core/files.ts';

export const CD_FILE_VARIABLE = 'GIT_WORKTREE_LLM_CD_FILE';

export const hasShellIntegration = (): boolean => !!process.env[CD_FILE_VARIABLE];

/** Has the user's shell change to `path` when the command ends. False if the shell integration is not loaded. */
export function changeShellDirectory(path: string): boolean {
  const { [CD_FILE_VARIABLE]: file, PWD = '' } = process.env;
  if (!file) return false;
  // Ctrl-C kills the parent git even if this process survives, so the shell reads the true exit status from a file.
  process.once('exit', (status) => bestEffort(() => statOf(file) && writeFileSync(`${file}.status`, `${status}\n`)));
  const spelled = (isAbsolute(PWD) && bestEffort(() => spelledLike(PWD, path))) || path;
  bestEffort(() => writeFileSync(file, spelled));
  return bestEffort(() => readText(file)) === spelled;
}
