import type { ErrorResult } from './errors.ts';
import type { EnterResult, MergeResult, Removed } from './worktree.ts';

export type WorkspaceErrorCode =
  | 'not_a_workspace' // no workspace.yaml here or above
  | 'outside_workspace' // a link would lead a write out of the workspace
  | 'invalid_source' // not a URL, a path or owner/repo that can be cloned
  | 'name_taken' // the workspace has another repository of that name
  | 'directory_not_empty' // a clone's directory holds something else
  | 'not_cloned'; // a repository of workspace.yaml is not on disk

/** `git worktree-clone` */
export interface CloneResult {
  /** The directory that holds the bare repository and its worktrees. */
  root: string;
  branch: string;
  /** The worktree of `branch`. */
  path: string;
}

/** A repository for which a workspace command failed. The command goes on with the others, and exits 1. */
export interface RepositoryFailure extends ErrorResult {
  name: string;
}

/** `git worktree-workspace init` and `add` */
export interface WorkspaceBuildResult {
  root: string;
  clones: {
    name: string;
    kind: 'repository' | 'dep';
    path: string;
    /** `updated`: a dep was moved to another ref. */
    action: 'cloned' | 'updated' | 'unchanged';
  }[];
  /** The worktrees of the manifest that this run created. `name` is the repository's name. */
  worktrees: { name: string; branch: string; path: string }[];
  failures: RepositoryFailure[];
}

/** `git worktree-workspace create` */
export interface WorkspaceCreateResult {
  root: string;
  repositories: (EnterResult & { name: string })[];
  failures: RepositoryFailure[];
}

/** `git worktree-workspace merge`. The exit status is 3 if the only failures are conflicts. */
export interface WorkspaceMergeResult {
  root: string;
  /** The repositories whose merge ran to its end. Empty if any repository failed its checks. */
  repositories: (Omit<MergeResult, 'path'> & { name: string })[];
  failures: RepositoryFailure[];
  /** The directory that the shell should be in afterwards. */
  path: string;
}

/** `git worktree-workspace remove` */
export interface WorkspaceRemoveResult {
  root: string;
  repositories: (Removed & { name: string; operation?: string })[];
  failures: RepositoryFailure[];
  /** The directory that the shell should be in afterwards. */
  path: string;
}

/** `git worktree-workspace status` */
export interface WorkspaceStatusResult {
  root: string;
  worktrees: WorkspaceWorktree[];
  failures: RepositoryFailure[];
}

export interface WorkspaceWorktree {
  /** The repository's name. */
  name: string;
  /** Absent when HEAD is detached. */
  branch?: string;
  path: string;
  /** `missing`: the directory is gone. `rebase` and the words after it name a paused git operation. */
  state: 'clean' | 'changed' | 'missing' | 'rebase' | 'am' | 'merge' | 'cherry-pick' | 'revert' | 'bisect';
  /** How many files are changed or untracked. */
  changes: number;
  /** What `ahead` and `behind` count against: the branch to merge into, or for that branch itself its upstream. */
  target?: string;
  ahead: number;
  behind: number;
  /** Newest first. A linked worktree has only the commits that `target` lacks. `timestamp` is in Unix seconds. */
  commits: { sha: string; message: string; timestamp: number }[];
}

export type PermissionModule =
  'base' | 'security' | 'node' | 'python' | 'rust' | 'go' | 'docker' | 'github' | 'playwright' | 'context7';

export interface PermissionRule {
  list: 'allow' | 'ask' | 'deny';
  rule: string;
}

/** `git worktree-workspace permissions` */
export interface PermissionsResult {
  /** The settings file. */
  path: string;
  /** The modules in force afterwards. */
  modules: PermissionModule[];
  added: PermissionRule[];
  removed: PermissionRule[];
  /** True for a preview or a list, which writes nothing. */
  dry_run: boolean;
  /** For `list`: every rule in the file. A rule with no `module` is your own. */
  rules?: (PermissionRule & { module?: PermissionModule })[];
}
