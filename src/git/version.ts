import { statSync } from 'node:fs';
import { join } from 'node:path';
import { bestEffort, Failure } from '../core/failure.ts';
import { readText, writeAtomically } from '../core/files.ts';
import type { Host } from '../core/host.ts';
import { xdgDirectory } from '../platform/paths.ts';
import { findProgram } from '../platform/run/find-program.ts';
import { Git } from './run.ts';

/** The first version with `git merge-tree --write-tree`. */
const OLDEST_GIT = '2.38';

export async function gitVersion(host: Host): Promise<string> {
  return /\d+(\.\d+)+/.exec(await new Git(host, '/').text(['--version']))?.[0] ?? 'unknown';
}

/** Asks a git executable for its version only once: the last few executables that passed are remembered. */
export async function requireGitVersion(host: Host): Promise<void> {
  const program = findProgram(host, 'git');
  const stats = program ? statSync(program) : undefined;
  const stamp = `${program} ${stats?.size} ${stats?.ctimeMs}\n`;
  const memory = join(xdgDirectory(host, 'CACHE'), 'git-worktree-llm', 'checked-git');
  const passed = bestEffort(() => readText(memory)?.split(/^/m)) ?? [];
  if (passed.includes(stamp)) return;

  const version = await gitVersion(host);
  if (version.localeCompare(OLDEST_GIT, 'en', { numeric: true }) < 0) {
    throw new Failure('git_too_old', `git ${version} is too old`, { hint: `Install git ${OLDEST_GIT} or newer` });
  }
  bestEffort(() => writeAtomically(memory, [...passed.slice(-7), stamp].join('')));
}
