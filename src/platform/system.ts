import type { Stats } from 'node:fs';
import { constants, setPriority } from 'node:os';
import { Failure } from '../core/failure.ts';

export const IS_MACOS = process.platform === 'darwin';

/** On Windows the locks would exclude nobody, and a directory in which a shell stands cannot be renamed. */
export function requireSupportedSystem(): void {
  if (process.platform === 'win32') {
    const hint = 'Install it inside WSL instead. To get WSL, run wsl --install';
    throw new Failure('unsupported_system', 'git-worktree-llm does not run on Windows', { hint });
  }
  if (!process.getBuiltinModule) {
    const hint = 'Install Node 20.19, 22.12 or newer';
    throw new Failure('unsupported_system', `Node ${process.versions.node} is too old`, { hint });
  }
}

export function isOwnFile(stats: Stats | undefined): boolean {
  return stats !== undefined && stats.uid === process.getuid?.();
}

/** Gives this process and its future children the lowest priority for processor time. */
export function lowerPriority(): void {
  setPriority(constants.priority.PRIORITY_LOW);
}
