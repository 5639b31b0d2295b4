import { join } from 'node:path';
import { Failure } from '../core/failure.ts';
import { listDirectory, readText, writeAtomically } from '../core/files.ts';
import type { Host } from '../core/host.ts';
import { parseJsonFields } from '../core/json.ts';
import { shellQuote, strong } from '../core/text.ts';
import { xdgDirectory } from '../platform/paths.ts';

const FORMAT_VERSION = 1;

/** The path of state that belongs to the whole repository. */
export function statePath({ commonDir }: { commonDir: string }, ...names: string[]): string {
  return join(commonDir, 'worktree-llm', ...names);
}

/**
 * The path of state that belongs to one worktree. It lies in the worktree's git directory, so it is moved, removed and
 * restored with the worktree.
 */
export function checkoutStatePath({ gitDir }: { gitDir: string }, ...names: string[]): string {
  return join(gitDir, 'worktree-llm', 'checkout', ...names);
}

/** The path of state that belongs to the user, across repositories. */
export function userStatePath(host: Host, ...names: string[]): string {
  return join(xdgDirectory(host, 'STATE'), 'git-worktree-llm', ...names);
}

/** Undefined if the file does not exist. */
export function readState<T extends object>(path: string): T | undefined {
  const text = readText(path);
  return text === undefined ? undefined : stateIn<T>(parseJsonFields(text), path);
}

/** For state that can be made again, such as a cache. Undefined if the file is damaged or does not exist. */
export function readStateUnlessDamaged<T extends object>(path: string): T | undefined {
  const stored = parseJsonFields(readText(path) ?? '');
  return typeof stored.version === 'number' ? stateIn<T>(stored, path) : undefined;
}

function stateIn<T extends object>({ version, ...value }: Record<string, unknown>, path: string): T {
  if (version === FORMAT_VERSION) return value as T;
  if (typeof version === 'number' && version > FORMAT_VERSION) {
    const hint = 'Upgrade git-worktree-llm';
    throw new Failure('unreadable_state', `${strong(path)} was written by a newer release`, { hint });
  }
  const hint = `Run git worktree-doctor --fix, or set it aside: mv ${shellQuote(path)} ${shellQuote(`${path}.damaged`)}`;
  throw new Failure('unreadable_state', `${strong(path)} is damaged`, { hint });
}

/** Every state file in a directory. A damaged file is left out, and `git worktree-doctor` reports it. */
export function readStates<T extends object>(directory: string): T[] {
  return listDirectory(directory)
    .filter((name) => name.endsWith('.json'))
    .flatMap((name) => readStateUnlessDamaged<T>(`${directory}/${name}`) ?? []);
}

export function writeState(path: string, value: object): void {
  writeAtomically(path, `${JSON.stringify({ version: FORMAT_VERSION, ...value })}\n`, 0o600);
}

export function isDamaged(path: string): boolean {
  const text = readText(path);
  return text !== undefined && typeof parseJsonFields(text).version !== 'number';
}
