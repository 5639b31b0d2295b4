import type { Agent } from '../../agents/shell-command.ts';
import type { Context } from '../../context/context.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import type { Run } from '../run-record.ts';

/** What the user chose for every task of one command. */
export interface RunChoices {
  merge: boolean;
  /** How many times a failed check or a conflict may go back to the agent. */
  retries: number;
  timeLimitMinutes: number | undefined;
  /** Each `--agent`. */
  agents: readonly string[];
  /** The words after `--`, for the agent. */
  args: readonly string[];
}

export interface RunOptions extends RunChoices {
  /** Whether any `pre-merge` hook will run. */
  hasChecks: boolean;
}

export type RunPhase = 'creating' | 'working' | 'repairing' | 'checking' | 'merging';

/** News of a run, for a live display. */
export interface RunProgress {
  phase?: RunPhase;
  branch?: string;
  /** The agent's latest words or tool. */
  activity?: string;
}

/** A run that is under way in its worktree. */
export interface ActiveRun {
  /** The context's host aborts at the run's time limit, and sends the output of hooks to the log. */
  context: Context;
  run: Run;
  /** Whether an earlier command began the run. */
  isResumed: boolean;
  agent: Agent;
  worktree: Worktree;
  branch: string;
  options: RunOptions;
  /** The file descriptor of the run's log. */
  log: number;
  onProgress(progress: RunProgress): void;
}
