import type { AgentErrorCode } from './agents.ts';
import type { CommitErrorCode } from './commit.ts';
import type { ForgeErrorCode } from './forge.ts';
import type { OverviewErrorCode } from './overview.ts';
import type { ProjectErrorCode } from './project.ts';
import type { SetupErrorCode } from './setup.ts';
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
  | 'not_a_repository'
  | 'not_in_worktree'
  | 'no_commits'
  | 'no_default_branch'
  | 'no_terminal'
  | 'detached_head'
  | 'invalid_name'
  | 'unknown_branch'
  | 'unknown_revision'
  | 'no_worktree'
  | 'unresolved_conflicts'
  | 'operation_in_progress'
  | 'invalid_setting'
  | 'invalid_file'
  | 'unreadable_state'
  | 'program_not_found'
  | 'git_too_old'
  | 'git_locked'
  | 'git_failed'
  | 'file_system'
  | 'internal';

export type ErrorCode =
  | GeneralErrorCode
  | WorktreeErrorCode
  | CommitErrorCode
  | ProjectErrorCode
  | OverviewErrorCode
  | AgentErrorCode
  | ForgeErrorCode
  | WorkspaceErrorCode
  | SetupErrorCode;
