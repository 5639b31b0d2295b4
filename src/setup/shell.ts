import { rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { ShellName, ShellSetupResult } from '../api/setup.ts';
import { errno, Failure } from '../core/failure.ts';
import { readText, statOf, writeAtomically } from '../core/files.ts';
import type { Host } from '../core/host.ts';
import { strong } from '../core/text.ts';
import { hasMarkedBlock, setMarkedBlock } from '../core/user-files/marked-block.ts';
import { homeDirectory, nativeConfigDirectory, xdgDirectory } from '../platform/paths.ts';
import { ancestors } from '../platform/processes/liveness.ts';
import { findProgram } from '../platform/run/find-program.ts';
import { TERMINALS_START_LOGIN_SHELLS } from '../platform/shell.ts';
import { type CommandList, fixedCode, shellCode, sourceLine } from './assemble-shell-script.ts';

export const SHELLS: readonly ShellName[] = ['bash', 'zsh', 'fish', 'nu'];

type ShellOutcome = ShellSetupResult['shells'][number];

interface ShellIntegrationState {
  shell: ShellName;
  /** The start-up file. */
  path: string;
  /** `outdated`: set up by another release. For all but `installed`, the remedy is `git worktree-setup shell`. */
  state: 'installed' | 'outdated' | 'missing';
}

/** For the shell that the user is typing in. Undefined if that shell is not supported. */
export function shellIntegrationState(host: Host): ShellIntegrationState | undefined {
  const shell = currentShell(host);
  if (!shell) return undefined;
  const path = startupFile(host, shell);
  const code = hasMarkedBlock(path) ? readText(scriptPath(host, shell)) : undefined;
  if (!code) return { shell, path, state: 'missing' };
  return { shell, path, state: code.includes(fixedCode(host, shell)) ? 'installed' : 'outdated' };
}

/** The shell with this name or, with no name, the one that the user is typing in. */
export function chooseShell(host: Host, name: string | undefined): ShellName {
  const shell = name === undefined ? currentShell(host) : asShell(name);
  if (shell) return shell;
  const problem = name === undefined ? 'Cannot tell which shell you use' : `${strong(name)} is not a supported shell`;
  const hint = 'Name one of bash, zsh, fish and nu. In any other shell, use cd "$(git worktree-switch <branch>)"';
  throw new Failure('unknown_shell', problem, { hint });
}

/** The current shell, and each other shell that is installed and has a start-up file. */
export function shellsInUse(host: Host): ShellName[] {
  const current = currentShell(host);
  const used = SHELLS.filter(
    (shell) => shell === current || (statOf(startupFile(host, shell)) && findProgram(host, shell)),
  );
  return used.length > 0 ? used : [chooseShell(host, undefined)];
}

/** The code is copied out of the package, whose path changes with each version of Node under a version manager. */
export async function installShell(host: Host, shell: ShellName, commands: CommandList): Promise<ShellOutcome> {
  const [path, script] = [startupFile(host, shell), scriptPath(host, shell)];
  const [before, code] = [readText(script), await shellCode(host, shell, commands)];
  const wasInstalled = hasMarkedBlock(path) && before !== undefined;
  if (code !== before) writeAtomically(script, code);
  const line = sourceLine(host, shell, script);
  try {
    const changed = setMarkedBlock(path, line) || code !== before;
    if (!wasInstalled) return { shell, path, action: 'installed' };
    return { shell, path, action: changed ? 'updated' : 'unchanged' };
  } catch (error) {
    if (!errno(error)) throw error;
    const hint = `Add this line wherever that file is made from: ${line}`;
    throw new Failure('file_system', `${strong(path)} cannot be written (${errno(error)})`, { hint, cause: error });
  }
}

export function uninstallShell(host: Host, shell: ShellName): ShellOutcome {
  const path = startupFile(host, shell);
  const removed = setMarkedBlock(path, undefined);
  rmSync(scriptPath(host, shell), { force: true });
  return { shell, path, action: removed ? 'removed' : 'unchanged' };
}

function asShell(program: string): ShellName | undefined {
  return SHELLS.find((shell) => shell === basename(program).replace(/^-/, '').replace('nushell', 'nu'));
}

/** The nearest shell among this process's ancestors. `$SHELL` names the login shell, which may be another. */
function currentShell(host: Host): ShellName | undefined {
  const programs = [...(host.interactive ? ancestors().map(({ name }) => name) : []), host.env.SHELL ?? ''];
  return programs.map(asShell).find(Boolean);
}

function startupFile(host: Host, shell: ShellName): string {
  if (shell === 'fish') return join(xdgDirectory(host, 'CONFIG'), 'fish', 'config.fish');
  if (shell === 'nu') return join(nativeConfigDirectory(host), 'nushell', 'config.nu');
  if (shell === 'zsh') return join(host.env.ZDOTDIR || homeDirectory(host), '.zshrc');
  const profile = join(homeDirectory(host), '.bash_profile');
  return TERMINALS_START_LOGIN_SHELLS && statOf(profile) ? profile : join(homeDirectory(host), '.bashrc');
}

function scriptPath(host: Host, shell: ShellName): string {
  return join(xdgDirectory(host, 'DATA'), 'git-worktree-llm', `integration.${shell}`);
}
