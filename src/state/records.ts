import { rmSync } from 'node:fs';
import type { Mode } from '../api/worktree.ts';
import { listDirectory, statOf } from '../core/files.ts';
import { fileNameFor, readablePart } from '../core/ids.ts';
import type { Repository } from '../git/repository.ts';
import type { Sha } from '../git/run.ts';
import { withLock } from './lock.ts';
import { readState, readStates, statePath, writeState } from './store.ts';

/** What is stored about a branch. A worktree whose branch has no record was made by another tool. */
export interface BranchRecord {
  branch: string;
  /** When the record was made, in UTC ISO 8601. */
  created: string;
  /** The local branch that this branch will merge into. */
  base?: string;
  /** The commit after which the branch's own commits start. */
  forkPoint?: Sha;
  /**
   * Equals `forkPoint` if a rebase may leave out the commits up to the fork point, because a command has rewritten or
   * undone them on the base, or has given the branch another base.
   */
  superseded?: Sha;
  /** The branch's worktree, from its creation or adoption until its removal. */
  path?: string;
  /** The branch's tip when `git worktree-merge` landed it. */
  landed?: Sha;
  /** The name or command line of the last agent on the branch, whose conversation can be resumed. */
  agent?: string;
  /** The first prompt that the agent was given. */
  task?: string;
  /** The ids of the unattended runs that have worked on the branch, oldest first. */
  runs?: string[];
  mode?: Mode;
  description?: string;
  ticket?: string;
  exit?: string;
  marker?: string;
  vars?: Record<string, string>;
}

const recordPath = (repo: Repository, branch: string): string =>
  statePath(repo, 'branches', `${fileNameFor(branch)}.json`);

export function readRecord(repo: Repository, branch: string | undefined): BranchRecord | undefined {
  return branch === undefined ? undefined : readState<BranchRecord>(recordPath(repo, branch));
}

/** `readRecord` for any number of branches, of which few may have a record. */
export function readRecords(repo: Repository, branches: readonly string[]): Map<string, BranchRecord | undefined> {
  const stems = new Set(listDirectory(statePath(repo, 'branches')).map((name) => name.replace(/-\w+\.json$/, '')));
  return new Map(
    branches.filter((name) => stems.has(readablePart(name))).map((name) => [name, readRecord(repo, name)]),
  );
}

/** True for a damaged record too. */
export function hasRecord(repo: Repository, branch: string): boolean {
  return statOf(recordPath(repo, branch)) !== undefined;
}

export function allRecords(repo: Repository): BranchRecord[] {
  return readStates<BranchRecord>(statePath(repo, 'branches'));
}

/** The records of the branches that are based on `parent`. */
export function childrenOf(repo: Repository, parent: string): BranchRecord[] {
  return allRecords(repo).filter(({ base, branch }) => base === parent && branch !== parent);
}

export function newRecord(branch: string): BranchRecord {
  return { branch, created: new Date().toISOString() };
}

/** Replaces a record with what `change` returns, under a lock. Returning undefined deletes the record. */
export function replaceRecord(
  repo: Repository,
  branch: string,
  change: (record: BranchRecord | undefined) => BranchRecord | undefined,
): Promise<void> {
  return withLock(repo.host, statePath(repo, 'locks', 'records'), () => {
    const record = change(readRecord(repo, branch));
    if (record) writeState(recordPath(repo, branch), record);
    else rmSync(recordPath(repo, branch), { force: true });
  });
}

/** Sets some fields, making the record if need be. An undefined field is removed. */
export function updateRecord(repo: Repository, branch: string, fields: Partial<BranchRecord>): Promise<void> {
  return replaceRecord(repo, branch, (record = newRecord(branch)) => ({ ...record, ...fields }));
}

/** The branch that `branch` merges into: its recorded base while that base exists, else the default branch. */
export async function baseOf(repo: Repository, branch: string | undefined): Promise<string> {
  const base = readRecord(repo, branch)?.base;
  return base && (await repo.branchTip(base)) ? repo.realBranch(base) : repo.defaultBranch();
}
