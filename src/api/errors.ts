import type { AgentErrorCode } from './agents.ts';
import type { CommitErrorCode } from './commit.ts';
import type { ForgeErrorCode } from './forge.ts';
import type { ProjectErrorCode } from './project.ts';
import type { SetupErrorCode } from './setup.ts';
import type { TaskErrorCode } from './tasks.ts';
import type { WorkspaceErrorCode } from './workspace.ts';
import type { WorktreeErrorCode } from './worktree.ts';

/** What any command prints with `--json` when it fails. */
export interface ErrorResult {
  error: {
    code: ErrorCode;
    message: string;
    /** The next step. */
    hint: string;
    /** The files that the error is about, if any. */
    files?: string[];
  };
}

export type GeneralErrorCode =
  | 'usage' // exit status 2
  | 'conflict' // exit status 3
  | 'interrupted' // exit status 130
  | 'not_a_repository' // the directory is in no repository, or in one that git does not trust
  | 'not_in_worktree' // the command needs a checkout, and was typed in a bare repository
  | 'no_commits' // the branch has no commit yet
  | 'no_default_branch' // nothing in the repository says which branch is the default
  | 'no_terminal' // a question, the picker or an editor needs a terminal
  | 'detached_head' // the worktree is on no branch
  | 'invalid_name' // not a name that git allows for a branch
  | 'unknown_branch' // no branch has that name; the hint suggests similar names
  | 'unknown_revision' // a base or a range names no commit
  | 'no_worktree' // the branch has no worktree, or the worktree's directory has gone
  | 'unresolved_conflicts' // the index has unmerged files
  | 'operation_in_progress' // a rebase, a merge or a create must be finished first
  | 'invalid_setting' // a `worktree-llm.*` value cannot be used
  | 'invalid_file' // a file of the user's or the project's cannot be understood
  | 'unreadable_state' // a state file is damaged, or comes from a newer release
  | 'program_not_found' // a program is not on PATH
  | 'git_too_old' // git is older than 2.38
  | 'git_locked' // another process holds one of git's locks, or has left a lock behind
  | 'git_failed' // the message has what git said
  | 'file_system' // such as a full disk or a missing permission
  | 'internal'; // a fault in git-worktree-llm; `-v` shows where

export type ErrorCode =
  | GeneralErrorCode
  | WorktreeErrorCode
  | CommitErrorCode
  | ProjectErrorCode
  | AgentErrorCode
  | TaskErrorCode
  | ForgeErrorCode
  | WorkspaceErrorCode
  | SetupErrorCode;
