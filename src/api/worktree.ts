export type WorktreeErrorCode =
  | 'name_clash' // the branch name is taken, or clashes with another as `a` does with `a/b`
  | 'path_occupied' // something is where the worktree should go
  | 'carry_failed' // the uncommitted changes do not apply in the other worktree
  | 'protected' // the command must not change that branch or worktree, such as the default branch
  | 'locked' // `git worktree lock` has locked the worktree
  | 'dirty' // the worktree has uncommitted work
  | 'unmerged' // the branch has commits that its base lacks
  | 'agent_at_work' // another agent is working in the worktree
  | 'overlap' // uncommitted work is in the way of the files to be changed
  | 'diverged' // the target keeps moving, or has diverged from its remote copy
  | 'unrelated_histories' // the branch and its target share no commit
  | 'not_linear' // a rebase would lose what a merge commit changed
  | 'foreign_changes' // commits or changes that are not the branch's own would land
  | 'nested_repository' // a commit points to a repository that exists only in the worktree
  | 'no_remote' // there is no remote to fetch from or push to
  | 'push_failed' // the message has what git said
  | 'nothing_in_progress' // there is nothing to continue or abort
  | 'unknown_operation' // no operation or branch of that name is in the log
  | 'cannot_undo'; // the undo would discard later work or rewind pushed commits

export type Mode = 'main' | 'feature' | 'bugfix' | 'experiment' | 'review';

/** The commands whose work `git worktree-undo` reverses. */
export type OperationKind = 'create' | 'finish' | 'merge' | 'remove' | 'clean' | 'sync' | 'move' | 'commit-llm';

/** What a worktree is for. */
export interface Purpose {
  mode: Mode;
  description?: string;
  ticket?: string;
  /** When the work counts as finished. */
  exit?: string;
}

/** A branch that a command could not deal with, while the command went on with the other branches. */
export interface Refusal {
  /** The branch, or the path of a worktree that has no branch. */
  branch: string;
  code: string;
  message: string;
  hint: string;
}

/** `git default-branch` */
export interface DefaultBranchResult {
  branch: string;
}

/** `git worktree-create`, `git worktree-switch` */
export interface EnterResult {
  /** Absent on a detached HEAD. */
  branch?: string;
  path: string;
  /** Whether the worktree is new. */
  created: boolean;
  /** Whether the branch is new, or has started afresh. */
  branch_created: boolean;
  /** The branch that this branch will merge into. */
  base?: string;
  commit?: string;
  /** The operation's id, for `git worktree-undo`. */
  operation?: string;
  /** The exit status of the program that `-x` or `git worktree-llm` ran. */
  exit_status?: number;
}

/** `git worktree-llm` */
export interface AgentRunResult extends EnterResult {
  /** Absent if no agent is installed. */
  agent?: string;
  /** With `--detach`: tmux's id of the window. */
  window?: string;
}

/** `git worktree-finish` */
export interface FinishResult {
  branch: string;
  /** The branch's tip. */
  commit?: string;
  /** Whether the worktree is gone. */
  removed: boolean;
  /** The worktree's own agent ran the command, so the worktree is removed when that agent exits. */
  removal_postponed?: true;
  /** The directory that the shell should be in afterwards. */
  path: string;
  pushed: boolean;
  pull_request?: { number: number; url: string };
  operation?: string;
}

/** `git worktree-merge` */
export interface MergeResult {
  /** `nothing_to_merge`: the target had all the branch's work already, or the branch is the default branch. */
  status: 'merged' | 'nothing_to_merge' | 'aborted';
  branch: string;
  target: string;
  /** The target's tip. */
  commit?: string;
  /** How many of the branch's commits landed. */
  commits: number;
  /** Whether the worktree is gone. */
  removed: boolean;
  /** The worktree's own agent ran the command, so the worktree is removed when that agent exits. */
  removal_postponed?: true;
  branch_deleted: boolean;
  pushed: boolean;
  /** The directory that the shell should be in afterwards. */
  path: string;
  /** The worktrees that this merge has put in conflict with the target, except those that wait in the merge queue. */
  conflicts: { branch: string; files: string[] }[];
  /** On the default branch: the branches whose worktrees have work to merge. */
  pending?: string[];
  operation?: string;
}

/** `git worktree-merge` with more than one branch. If any failed, the exit status is 3 for conflicts alone, else 1. */
export interface SeveralMergesResult {
  merged: MergeResult[];
  failed: Refusal[];
  /** The directory that the shell should be in afterwards. */
  path: string;
}

export interface Removed {
  branch?: string;
  /** Absent if the branch had no worktree. */
  path?: string;
  branch_deleted: boolean;
}

/** `git worktree-remove`. The exit status is 1 if any removal failed. With one branch, a failure prints an error. */
export interface RemoveResult {
  removed: Removed[];
  failed: Refusal[];
  /** The directory that the shell should be in afterwards. */
  path: string;
  operation?: string;
}

export interface CleanCandidate {
  branch?: string;
  /** Absent if the branch has no worktree. */
  path?: string;
  reason: 'merged' | 'upstream_gone' | 'missing' | 'stale';
  /** False for a branch with commits found nowhere else: only its worktree goes. */
  delete_branch: boolean;
}

/** `git worktree-clean`. The exit status is 1 if any removal failed. */
export interface CleanResult extends RemoveResult {
  /** True if nothing was changed, because of `--dry-run` or because nobody confirmed. */
  dry_run: boolean;
  candidates: CleanCandidate[];
  /** The branches that could have been candidates, and why each stays. */
  spared: { branch: string; reason: string }[];
  /** The size of the trash beforehand. */
  trash_bytes: number;
  /** How many operations are past `keepDays`. */
  expired: number;
}

/** `git worktree-undo` */
export interface UndoResult {
  /** Absent if there was nothing to undo. */
  operation?: string;
  kind?: OperationKind;
  /** A sentence for each change that was reversed. */
  restored: string[];
  /** What could not be reversed safely, and why. */
  left: { message: string; hint: string }[];
  /** The directory that the shell should be in afterwards. */
  path: string;
}

export interface LoggedOperation {
  operation: string;
  kind: OperationKind;
  branches: string[];
  /** In UTC ISO 8601. */
  time: string;
  /** `stopped` by an error or a conflict; `interrupted` by the end of its process. */
  status: 'running' | 'done' | 'stopped' | 'interrupted' | 'partly_undone' | 'undone';
  /** The branch that a merge landed on. */
  target?: string;
  /** The repository's directory, when several repositories are covered. */
  repo?: string;
}

/** `git worktree-log` */
export interface LogResult {
  /** Newest first. */
  operations: LoggedOperation[];
}

export interface SyncedBranch {
  branch: string;
  /** Absent for a branch that follows its upstream. */
  base?: string;
  status: 'rebased' | 'fast_forwarded' | 'up_to_date' | 'skipped' | 'conflict' | 'aborted';
  /** Why the branch was skipped. */
  reason?: string;
  /** The files in conflict. */
  files?: string[];
}

/** `git worktree-sync`. The exit status is 3 if any branch stopped at a conflict. */
export interface SyncResult {
  branches: SyncedBranch[];
  operation?: string;
}

export interface Moved {
  branch?: string;
  /** The branch's name before a rename. */
  old_branch?: string;
  /** `path` and `old_path` are absent if the branch has no worktree. */
  path?: string;
  old_path?: string;
}

/** `git worktree-move`. The exit status is 1 if any move failed. */
export interface MoveResult {
  dry_run: boolean;
  moved: Moved[];
  /** The worktrees whose links to the repository were repaired. */
  repaired: string[];
  failed: Refusal[];
  /** The directory that the shell should be in afterwards. */
  path: string;
  operation?: string;
}

/** `git worktree-set` */
export interface SetResult extends Purpose {
  branch: string;
  path?: string;
  base?: string;
  marker?: string;
  vars: Record<string, string>;
}

export interface Check {
  name: string;
  /** `note` needs no action; a `problem` makes the exit status 1. */
  status: 'ok' | 'note' | 'problem' | 'fixed';
  message: string;
  hint?: string;
}

/** `git worktree-doctor` */
export interface DoctorResult {
  checks: Check[];
  /** `origin` is git's word for where the value is set, or `default`. */
  settings: { key: string; value?: string; origin: string }[];
}
