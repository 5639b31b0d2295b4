export type OverviewErrorCode = never;

/** Each name is a branch's, or a detached worktree's path. */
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
