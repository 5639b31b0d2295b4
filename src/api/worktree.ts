export type WorktreeErrorCode = never;

export type Mode = 'main' | 'feature' | 'bugfix' | 'experiment' | 'review';

/** The commands whose work `git worktree-undo` reverses. */
export type OperationKind = 'create' | 'finish' | 'merge' | 'remove' | 'clean' | 'sync' | 'move' | 'commit-llm';

/** `git default-branch` */
export interface DefaultBranchResult {
  branch: string;
}

/** What a worktree is for. */
export interface Purpose {
  mode: Mode;
  description?: string;
  ticket?: string;
  /** When the work counts as finished. */
  exit?: string;
}
