import type { ListRow } from '../../api/overview.ts';
import { tolerate } from '../../core/failure.ts';
import { renderStrong } from '../../core/text.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { toRow } from './json-row.ts';
import type { Facts, Findings } from './row-facts.ts';

/** One line of the list: what is known so far, and the row that follows from it. An entry never changes. */
export type Entry = Facts & { readonly row: Readonly<ListRow> };

export function toEntry(facts: Facts): Entry {
  return { ...facts, row: toRow(facts) };
}

/** A copy of the entry with the findings added. If the entry has an error already, that error stays. */
export function withFindings(entry: Entry, findings: Findings): Entry {
  return toEntry({ ...entry, ...findings, error: entry.error ?? findings.error });
}

/** Turns an error into a finding, so that it marks one row and does not fail the list. */
export function asFinding(error: unknown): Findings {
  return { error: renderStrong(tolerate(error).message).replace(/\s*\n\s*/g, ' ') };
}

/** The entry's worktree, if git can be run there. */
export function checkoutOf({ worktree }: Entry): Worktree | undefined {
  return worktree?.missing ? undefined : worktree;
}

/** Whether the entry had a worktree whose directory has gone, whether or not git still lists it. */
export function isGone({ worktree, lostPath }: Entry): boolean {
  return worktree ? worktree.missing : lostPath !== undefined;
}

/** Whether another tool made the worktree. The main worktree and the default branch's need no record. */
export function lacksRecord({ worktree, record, isMain, branch, defaultBranch }: Entry): boolean {
  return !!worktree && !record && !isMain && branch !== defaultBranch.branch;
}

/** Highest for an agent that waits or has failed, then for an unread result, then for an agent at work. */
export function urgency({ agent }: Entry): number {
  if (agent?.state === 'waiting' || agent?.state === 'failed') return 3;
  if (agent?.unread) return 2;
  return agent?.state === 'busy' ? 1 : 0;
}
