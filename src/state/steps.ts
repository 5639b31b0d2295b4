import type { Sha } from '../git/run.ts';
import type { BranchRecord } from './records.ts';

/** One change that an operation makes, with what undo needs to reverse it. */
export type Step = { undone?: true } & (
  | CommitStep
  | BranchStep
  | AdditionStep
  | RemovalStep
  | { kind: 'worktree-moved'; branch?: string; from: string; to: string }
  | { kind: 'branch-renamed'; branch: string; from: string }
  | { kind: 'alias-deleted'; branch: string; target: string }
  | { kind: 'switch'; path: string; branch: string; to: string }
  | RecordStep
);

/** HEAD moved and the files did not, by one or more commits or by an amend. */
export interface CommitStep {
  kind: 'commit';
  path: string;
  /** Absent on a detached HEAD. */
  branch?: string;
  /** Absent for a branch's first commit. */
  before?: Sha;
  /** Absent until the commit has been made. */
  after?: Sha;
  /** The tree that was staged before the command staged anything. */
  index?: Sha;
}

/** A branch was made, moved or deleted, and its checkout's files followed. */
export interface BranchStep {
  kind: 'branch';
  branch: string;
  /** Null where the branch does not exist. `after` is absent while a rebase is under way. */
  before: Sha | null;
  after?: Sha | null;
  /**
   * The commit on top of which the move put its new commits. If absent, the new commits are all those that `before`
   * lacks.
   */
  onto?: Sha;
  /** For the move of a merge's target: the tip of the branch that landed. */
  landing?: Sha;
  /**
   * The target's uncommitted files that were identical to the landed ones, and the tree that was staged in its
   * worktree.
   */
  uncommitted?: { paths: string[]; index: Sha };
  /** The move was a squash, which left the files as they were. */
  squash?: true;
  /** A deleted branch's section of the git config. */
  config?: [key: string, value: string][];
}

export interface AdditionStep {
  kind: 'worktree-added';
  path: string;
  branch: string;
  head: Sha;
  /** A fingerprint of the changes that `--carry` copied, by which undo tells them from later work. */
  carried?: string;
}

export interface RemovalStep {
  kind: 'worktree-removed';
  path: string;
  gitDir: string;
  branch?: string;
  head?: Sha;
  /** The tree that was staged, which keeps the staged objects from `git gc`. */
  index?: Sha;
  /** The directory in the trash that holds the worktree's git directory, as `git`. */
  trash: string;
  /** Where the worktree's directory went: into `trash`, unless the trash is on another file system. */
  files: string;
}

/**
 * A change to a branch's record. `before` and `after` hold the fields that changed, and are absent where there is no
 * record.
 */
export interface RecordStep {
  kind: 'record';
  branch: string;
  before?: Partial<BranchRecord>;
  after?: Partial<BranchRecord>;
  /** If another branch's merge or removal led to this change: that branch. */
  cause?: string;
}

/** The objects that undo needs and that nothing else may be keeping from `git gc`. */
export function objectsToKeep(step: Step): (Sha | null | undefined)[] {
  if (step.kind === 'commit') return [step.before, step.index];
  if (step.kind === 'branch')
    return [step.landing ? undefined : step.before, step.undone && step.after, step.uncommitted?.index];
  return step.kind === 'worktree-removed' ? [step.head, step.index] : [];
}
