import type { AgentState } from './agents.ts';
import type { ErrorResult } from './errors.ts';

export type TaskErrorCode =
  | 'agent_not_running' // no agent is running in that worktree, or no agent has left any output there
  | 'no_window' // the agent is not in a tmux window that `--detach` opened
  | 'agent_waiting'; // the agent is at a dialog, which a message would answer

/**
 * How an unattended run ended. `merged` and `ready` are successes. `conflict` exits with 3, and the others with 1.
 * Only a task of a list can be `failed` (with an `error`), `skipped` (its parent did not succeed) or `pending`
 * (`--dry-run` found that it would run).
 */
export type TaskStatus =
  | 'merged'
  | 'ready'
  | 'no_change'
  | 'checks_failed'
  | 'agent_failed'
  | 'timed_out'
  | 'conflict'
  | 'failed'
  | 'skipped'
  | 'pending';

/** `git worktree-llm --unattended` */
export interface TaskResult {
  status: TaskStatus;
  task: string;
  agent: string;
  /** Absent if the task has not started. */
  branch?: string;
  /** Absent if the task has no worktree, as after a merge. */
  path?: string;
  /** The branch that the task merges into. */
  target?: string;
  /** The task's last commit. */
  commit?: string;
  /** What the task's commits change. */
  size?: { commits: number; files: number; added: number; deleted: number };
  /** False if there were no `pre-merge` checks to run. */
  has_checks?: boolean;
  /** How many times a failure or a conflict went back to the agent. */
  retries: number;
  /** The tools that the agent asked for and was refused, as far as the agent reports them. */
  refused_tools: string[];
  seconds: number;
  /** Why the task did not succeed. */
  reason?: string;
  /** The files in conflict. */
  files?: string[];
  error?: ErrorResult['error'];
  /** The file that holds the output of the agent and of the checks. */
  log?: string;
  /** The command to run next. */
  next?: string;
  /** The id of the merge, for `git worktree-undo`. */
  operation?: string;
}

/** One task of a list, as one agent ran it. */
export interface ListedTaskResult extends TaskResult {
  /** The task's line in the list. */
  line?: number;
  /** The line of the task that this task is indented under. */
  parent_line?: number;
  /** True if an earlier run of the list had finished the task. */
  earlier: boolean;
}

/** `git worktree-tasks`, and `git worktree-llm --unattended` with several agents. Exits 0 only if all succeeded. */
export interface TasksResult {
  dry_run: boolean;
  tasks: ListedTaskResult[];
}

/** `git worktree-agent send` */
export interface AgentSendResult {
  branch: string;
  agent: string;
  /** tmux's id of the window. */
  window: string;
}

/** `git worktree-agent wait` */
export interface AgentWaitResult {
  /** True, with exit status 1, if the time limit came first. */
  timed_out: boolean;
  agents: {
    branch: string;
    /** Absent if no agent is there. */
    agent?: string;
    /** `none` if no agent is running there and no agent has left a result. */
    state: AgentState | 'none';
    /** How the agent's unattended run ended. */
    status?: TaskStatus;
  }[];
}

/** `git worktree-agent output` */
export interface AgentOutputResult {
  branch: string;
  source: 'screen' | 'log';
  text: string;
  /** The whole log of an unattended run. */
  log?: string;
}

/** `git worktree-agent stop` */
export interface AgentStopResult {
  branch: string;
  /** The agents that were ended. Empty if no agent was running. */
  stopped: string[];
}
