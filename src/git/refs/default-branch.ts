import { join } from 'node:path';
import { Failure } from '../../core/failure.ts';
import { readText } from '../../core/files.ts';
import type { GitConfig } from '../config/read-config.ts';
import type { RefStore } from './stores/ref-store.ts';

const USUAL_NAMES = ['main', 'master', 'trunk', 'develop', 'development'];

interface DefaultBranchEvidence {
  commonDir: string;
  bare: boolean;
  config: GitConfig;
  refs: RefStore;
}

/**
 * Tries a remote's HEAD, a bare repository's HEAD, `init.defaultBranch` and the usual names, and takes the first that
 * exists. The last resort is the main worktree's first branch, or its present branch. No remote is contacted.
 */
export async function findDefaultBranch({ commonDir, bare, config, refs }: DefaultBranchEvidence): Promise<string> {
  const remotes = config.remotes().map((remote) => `refs/remotes/${remote}/`);
  for (const prefix of remotes) {
    const target = await refs.target(`${prefix}HEAD`);
    if (target?.startsWith(prefix) && (await refs.resolve(target))) return target.slice(prefix.length);
  }

  const head = (await refs.target('HEAD'))?.replace('refs/heads/', '');
  const names = [bare ? head : undefined, config.get('init.defaultBranch'), ...USUAL_NAMES];
  for (const prefix of ['refs/heads/', ...remotes]) {
    for (const name of names) if (name && (await refs.resolve(prefix + name))) return name;
  }

  // The branch that the main worktree began on. Git writes its reflog in English in every locale.
  const first = /\tcheckout: moving from (\S+) to /.exec(readText(join(commonDir, 'logs/HEAD')) ?? '')?.[1];
  if (first && (await refs.resolve(`refs/heads/${first}`))) return first;
  if (head) return head;
  const hint = 'Name it with git config init.defaultBranch <branch>';
  throw new Failure('no_default_branch', 'Cannot tell which branch is the default one', { hint });
}
