// What a row is worked out from, in the order in which it becomes known.
import type { AgentStatus } from '../../api/agents.ts';
import type { Distance, LineCounts, ListRow } from '../../api/overview.ts';
import type { Context } from '../../context/context.ts';
import type { Integration } from '../../git/history/is-merged.ts';
import type { StatusEntry } from '../../git/index/status.ts';
import type { Sha } from '../../git/run.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import type { BranchRecord } from '../../state/records.ts';
import type { DefaultBranchTips } from '../default-branch-tips.ts';

/** What small files tell of a worktree or a branch, with no child process. */
export interface LocalFacts {
  context: Context;
  /** Stays the same from one listing to the next, and differs between repositories. */
  id: string;
  /** The branch, or a detached worktree's path. */
  name: string;
  branch: string | undefined;
  worktree: Worktree | undefined;
  tip: Sha | undefined;
  defaultBranch: DefaultBranchTips;
  isMain: boolean;
  isCurrent: boolean;
  isPrevious: boolean;
  /** A remote branch, whose name starts with the remote's. */
  isRemote: boolean;
  record?: BranchRecord;
  /** The branch that this branch will merge into. */
  base?: { branch: string; tip: Sha | undefined };
  upstream?: { name: string; branch: string; tip: Sha };
  purpose?: Pick<ListRow, 'mode' | 'description' | 'ticket' | 'exit' | 'marker' | 'vars'>;
  agent?: AgentStatus;
  setup?: ListRow['setup'];
  port?: number;
  /** When a linked worktree was made and when its HEAD last moved, in Unix milliseconds. */
  times?: { made: number; headMoved: number };
  /** Where the branch's worktree was, if the directory is gone and git no longer lists it. */
  lostPath?: string;
  /** The branch that the worktree was made for, if it now holds another. */
  madeFor?: string;
  /** The repository's directory, when several repositories are listed. */
  repo?: string;
  /** The row's place in the tree of stacked branches; see `TreeNode`. */
  levels: boolean[];
}

/** What follows from commits alone. */
export interface History {
  commit?: ListRow['commit'];
  main?: Distance;
  base?: Distance;
  remote?: Distance;
  /** The branch's merge base with its base. `defaultMergeBase` is its merge base with the default branch. */
  mergeBase?: Sha;
  defaultMergeBase?: Sha;
}

export interface Changes {
  files: StatusEntry[];
  lines?: LineCounts;
  /** When a changed file was last written, in Unix milliseconds. */
  edited: number;
}

/** What takes child processes or the network to find out. Each part is absent until it has arrived. */
export interface Findings
  extends Pick<ListRow, 'url' | 'url_active' | 'resources' | 'ci' | 'pr' | 'conflicts_with' | 'summary'> {
  changes?: Changes;
  history?: History;
  integration?: Integration;
  /** The lines that the branch's commits change. */
  lines?: { main?: LineCounts; base?: LineCounts };
  /** Whether `git worktree-clean` would remove the worktree as merged. */
  isSafeToRemove?: boolean;
  /** Why something could not be found out. */
  error?: string;
}

export type Facts = Readonly<LocalFacts & Findings>;
