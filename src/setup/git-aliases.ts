import { rmSync } from 'node:fs';
import type { AliasSetupResult } from '../api/setup.ts';
import type { Host } from '../core/host.ts';
import { readUserConfig, setUserConfig, unsetUserConfig } from '../git/config/user-config.ts';
import { findProgram } from '../platform/run/find-program.ts';
import { withLock } from '../state/lock.ts';
import { readState, userStatePath, writeState } from '../state/store.ts';

export const ALIASES: Readonly<Record<string, string>> = {
  wl: 'worktree-llm',
  wc: 'worktree-create',
  ws: 'worktree-switch',
  wf: 'worktree-finish',
  wm: 'worktree-merge',
  wr: 'worktree-remove',
  wu: 'worktree-undo',
  wls: 'worktree-list',
  wst: 'worktree-status',
  cl: 'commit-llm',
};

type AliasOutcome = AliasSetupResult['aliases'][number];

/** Records the aliases that set-up added. An alias that the user wrote is never removed, even if it is the same. */
const addedPath = (host: Host): string => userStatePath(host, 'aliases.json');
const readAdded = (host: Host): Record<string, string> =>
  readState<{ added: Record<string, string> }>(addedPath(host))?.added ?? {};

const withAliasLock = <T>(host: Host, work: () => Promise<T>): Promise<T> =>
  withLock(host, userStatePath(host, 'locks', 'aliases'), work);

export function installAliases(host: Host): Promise<AliasOutcome[]> {
  return withAliasLock(host, async () => {
    const config = await readUserConfig(host);
    const outcomes: AliasOutcome[] = [];
    for (const [alias, command] of Object.entries(ALIASES)) {
      // Git prefers an executable to an alias of the same name.
      const meaning = findProgram(host, `git-${alias}`) ?? config.get(`alias.${alias}`);
      if (meaning !== undefined) {
        outcomes.push({ alias, command, action: meaning === command ? 'unchanged' : 'taken' });
        continue;
      }
      writeState(addedPath(host), { added: { ...readAdded(host), [alias]: command } });
      await setUserConfig(host, `alias.${alias}`, command);
      outcomes.push({ alias, command, action: 'added' });
    }
    return outcomes;
  });
}

/** An alias that the user has changed since is theirs, and stays. */
export function uninstallAliases(host: Host): Promise<AliasOutcome[]> {
  return withAliasLock(host, async () => {
    const outcomes: AliasOutcome[] = [];
    for (const [alias, command] of Object.entries(readAdded(host))) {
      if (await unsetUserConfig(host, `alias.${alias}`, command)) outcomes.push({ alias, command, action: 'removed' });
    }
    rmSync(addedPath(host), { force: true });
    return outcomes;
  });
}
