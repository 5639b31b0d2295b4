import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { bestEffort } from '../core/failure.ts';
import type { Env, Host } from '../core/host.ts';
import { watchSignals } from '../platform/signals.ts';
import { canAsk } from '../platform/terminal.ts';
import { CD_FILE_VARIABLE } from './change-directory.ts';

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
  let isInteractive: boolean | undefined;
  return {
    ...whereTyped(gitEnv),
    env,
    packageRoot: dirname(__dirname),
    get interactive() {
      isInteractive ??= canAsk();
      return isInteractive;
    },
    trace,
    ...watchSignals(),
  };
}

/** Git runs a `!` alias at the top of the worktree, and says in `GIT_PREFIX` where the user was. */
function whereTyped(gitEnv: Env): Pick<Host, 'cwd' | 'gitEnv'> {
  // If the current directory has been deleted, only the shell's `PWD` still names it.
  const cwd = bestEffort(() => process.cwd()) ?? process.env.PWD ?? '/';
  const { GIT_PREFIX, GIT_DIR, GIT_WORK_TREE = '' } = gitEnv;
  if (!GIT_PREFIX) return { cwd, gitEnv };
  // GIT_DIR and GIT_WORK_TREE are relative to the directory that git chose. GIT_DIR alone makes that directory the
  // worktree's top.
  const absolute = GIT_DIR ? { GIT_DIR: resolve(GIT_DIR), GIT_WORK_TREE: resolve(GIT_WORK_TREE) } : {};
  const typed = resolve(GIT_PREFIX);
  return { cwd: existsSync(typed) ? typed : cwd, gitEnv: { ...gitEnv, ...absolute } };
}
