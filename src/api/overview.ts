import type { AgentStatus } from './agents.ts';
import type { CiStatus, PullRequestStatus } from './forge.ts';
import type { HookLog } from './project.ts';
import type { Mode } from './worktree.ts';

export interface LineCounts {
  added: number;
  deleted: number;
}

/** Counts of commits. */
export interface Distance {
  ahead: number;
  behind: number;
}

/**
 * How a branch compares with the default branch: the first of these states that applies. Only a worktree with nothing
 * uncommitted is `empty` or `integrated`.
 */
export type MainState =
  | 'is_main'
  | 'unknown'
  | 'orphan'
  | 'empty'
  | 'same_commit'
  | 'integrated'
  | 'would_conflict'
  | 'diverged'
  | 'ahead'
  | 'behind';

/** One worktree or branch. A field that does not apply is absent. */
export interface ListRow {
  /** Null when detached. */
  branch: string | null;
  path?: string;
  kind: 'worktree' | 'branch';
  /** With `--all-repos`: the repository's directory. */
  repo?: string;
  /** True for the main worktree, or in a bare repository for the default branch's worktree. */
  is_main: boolean;
  is_current: boolean;
  is_previous: boolean;
  /** `message` is the first line, and `timestamp` is in Unix seconds. */
  commit?: { sha: string; short_sha: string; message: string; timestamp: number };
  /** `diff` is against HEAD, and leaves out untracked files. */
  working_tree?: {
    staged: boolean;
    modified: boolean;
    untracked: boolean;
    renamed: boolean;
    deleted: boolean;
    diff?: LineCounts;
  };
  /** Against the default branch. `diff`, with `--full`, is since the merge base. */
  main?: Distance & { diff?: LineCounts };
  main_state?: MainState;
  integration_reason?: 'ancestor' | 'trees_match' | 'no_added_changes' | 'merge_adds_nothing' | 'patch-id-match';
  operation_state?: 'conflicts' | 'rebase' | 'merge' | 'am' | 'cherry-pick' | 'revert' | 'bisect';
  /** The branch that this branch was started from and will merge into. `diff` comes with `--full`. */
  base?: { branch: string; diff?: LineCounts } & Partial<Distance>;
  remote?: { name: string; branch: string } & Distance;
  worktree?: {
    detached: boolean;
    state?: 'no_worktree' | 'branch_worktree_mismatch' | 'prunable' | 'locked';
    reason?: string;
  };
  /** False for a worktree that another tool made, and that has not been adopted. */
  managed?: boolean;
  /** True for a linked worktree with no commit, edit or agent activity for 14 days. */
  stale?: boolean;
  agent?: AgentStatus;
  /** The first prompt that the worktree's agent was given. */
  task?: string;
  /** The state of the background hooks. */
  setup?: 'running' | 'done' | 'failed';
  mode?: Mode;
  description?: string;
  ticket?: string;
  exit?: string;
  marker?: string;
  vars?: Record<string, string>;
  port?: number;
  /** The dev server's address. `url_active` says whether its port is listening. */
  url?: string;
  url_active?: boolean;
  /** The exclusive resources that the worktree holds. */
  resources?: string[];
  /** `ci`, `pr`, `conflicts_with` and `summary` come with `--full`. */
  ci?: CiStatus;
  pr?: PullRequestStatus;
  conflicts_with?: { branch: string; files: string[] }[];
  /** The model's one-line summary, if `worktree-llm.summaries` is on. */
  summary?: string;
  /** The table's status symbols, plain and coloured. */
  symbols?: string;
  statusline?: string;
  /** Why this row's facts are unknown. The other rows are unaffected. */
  error?: string;
}

/** `git worktree-list` */
export type ListResult = ListRow[];

/** `git worktree-list --paths` */
export type PathsResult = string[];

/** `git worktree-status`. With `--line` the result has only what the line needs, and is null outside a worktree. */
export interface StatusResult extends ListRow {
  /** When the branch's record was made, in UTC ISO 8601. */
  created?: string;
  /** Uncommitted changes. `status` is the two letters of `git status --short`. */
  files?: { path: string; status: string }[];
  /** The newest commits that the branch's base lacks. */
  commits?: { sha: string; message: string; timestamp: number }[];
  hook_logs?: HookLog[];
}

/** `git worktree-status --get` */
export interface ValueResult {
  key: string;
  /** Null if the value is not set. */
  value: unknown;
}

/** `a` and `b` are each a branch's name, or the path of a detached worktree. */
export interface Conflict {
  a: string;
  b: string;
  files: string[];
}

/** `git worktree-conflicts` */
export interface ConflictsResult {
  conflicts: Conflict[];
  /** The worktrees that have work to merge, in the suggested order. */
  order: string[];
  /** The worktrees that git could not compare. They may have conflicts too. */
  skipped?: string[];
}
