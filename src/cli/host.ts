import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { bestEffort } from '../core/failure.ts';
import type { Env, Host } from '../core/host.ts';
import { watchSignals } from '../platform/signals.ts';
import { canAsk } from '../platform/terminal.ts';

/** Names the file in which the shell integration looks for a directory to change to. */
export const CD_FILE_VARIABLE = 'GIT_WORKTREE_LLM_CD_FILE';

/** An alias or a hook inherits these variables, which would point every child's git at the worktree where it began. */
const REPOSITORY_VARIABLES = [
  'GIT_DIR',
  'GIT_WORK_TREE',
  'GIT_COMMON_DIR',
  'GIT_INDEX_FILE',
  'GIT_PREFIX',
  'GIT_IMPLICIT_WORK_TREE',
];

export function createHost(trace: (line: string) => void): Host {
  const env: Env = { ...process.env };
  const gitEnv: Env = {};
  for (const name of REPOSITORY_VARIABLES) {
    gitEnv[name] = env[name];
    delete env[name];
  }
  delete env[CD_FILE_VARIABLE];
  return {
    cwd: typedDirectory(gitEnv),
    env,
    gitEnv,
    packageRoot: dirname(__dirname),
    get interactive() {
      return canAsk();
    },
    trace,
    ...watchSignals(),
  };
}

/** Git runs a `!` alias at the top of the worktree, and says in `GIT_PREFIX` where the user was. */
function typedDirectory(gitEnv: Env): string {
  // If the current directory has been deleted, only the shell's `PWD` still names it.
  const cwd = bestEffort(() => process.cwd()) ?? process.env.PWD ?? '/';
  if (!gitEnv.GIT_PREFIX) return cwd;
  // GIT_DIR and GIT_WORK_TREE are relative to the directory that git chose. GIT_DIR alone makes that directory the
  // worktree's top.
  if (gitEnv.GIT_DIR)
    Object.assign(gitEnv, { GIT_DIR: resolve(gitEnv.GIT_DIR), GIT_WORK_TREE: resolve(gitEnv.GIT_WORK_TREE ?? '') });
  const typed = resolve(gitEnv.GIT_PREFIX);
  return existsSync(typed) ? typed : cwd;
}
