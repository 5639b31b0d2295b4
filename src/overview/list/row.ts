import type { ListRow } from '../../api/overview.ts';
import type { Context } from '../../context/context.ts';
import { tolerate } from '../../core/failure.ts';
import { renderStrong } from '../../core/text.ts';
import type { Integration } from '../../git/history/merged.ts';
import type { StatusEntry } from '../../git/index/status.ts';
import type { Sha } from '../../git/run.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import type { BranchRecord } from '../../state/records.ts';
import type { Trunk } from './trunk.ts';

/** A row, with what it is worked out from. It starts with what git's files and ours tell; `survey` adds the rest. */
export interface Entry {
  context: Context;
  /** Stays the same from one listing to the next, and differs between repositories. */
  id: string;
  /** The branch, or a detached worktree's path. */
  name: string;
  row: ListRow;
  worktree: Worktree | undefined;
  record: BranchRecord | undefined;
  tip: Sha | undefined;
  trunk: Trunk;
  /** The tip of what it will merge into. */
  baseTip?: Sha;
  upstream?: { name: string; branch: string; tip: Sha };
  /** A remote branch, whose name starts with the remote's. */
  isRemote: boolean;
  /** Its place in a stack; see `Stacked`. */
  levels: boolean[];
  /** Where its own commits start. */
  mergeBase?: Sha;
  integration?: Integration;
  changes?: StatusEntry[];
}

/** Where more facts about surveyed entries come from. It hands over each answer as it arrives. */
export type Source = (
  context: Context,
  entries: readonly Entry[],
  onFacts: (entry: Entry, facts: Partial<ListRow>) => void,
) => Promise<void>;

/** Its worktree, if git can be run there. */
export function checkoutOf({ worktree }: Entry): Worktree | undefined {
  return worktree?.missing ? undefined : worktree;
}

/** Whether we made it a worktree whose directory has since gone, with git's registration or without. */
export function isGone({ worktree, row }: Entry): boolean {
  return worktree ? worktree.missing : row.worktree?.reason !== undefined;
}

/** A worktree that another tool made. The main one and the default branch's need no record. */
export function lacksRecord({ row, trunk }: Entry): boolean {
  return row.managed === false && !row.is_main && row.branch !== trunk.branch;
}

/** Keeps a failure to the one row that it is about. */
export function markBroken({ row }: Entry, error: unknown): void {
  const { message } = tolerate(error);
  row.error ??= renderStrong(message).replace(/\s*\n\s*/g, ' ');
}

/** Waiting agents, then unread results, then agents at work, then the rest. */
export function urgency({ row: { agent } }: Entry): number {
  if (agent?.state === 'waiting') return 3;
  if (agent?.unread) return 2;
  return agent?.state === 'busy' ? 1 : 0;
}
