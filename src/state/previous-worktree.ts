import type { Repository } from '../git/repository.ts';
import { readState, statePath, writeState } from './store.ts';

/** The worktree that the user last switched away from: what `-` means. */
interface Previous {
  path: string;
  branch?: string;
}

export function readPrevious(repo: Repository): Previous | undefined {
  return readState<Previous>(statePath(repo, 'previous.json'));
}

export function writePrevious(repo: Repository, { path, branch }: Previous): void {
  writeState(statePath(repo, 'previous.json'), { path, branch });
}
