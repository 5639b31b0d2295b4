export type AgentErrorCode =
  | 'no_agent' // no agent is set or installed
  | 'tmux_failed'; // the message has what tmux said

/**
 * `waiting` needs an answer from the user, `done` has finished its turn, `failed` had its turn ended by an error, and
 * `idle` is open and has been asked nothing.
 */
export type AgentState = 'busy' | 'waiting' | 'done' | 'failed' | 'idle';

export interface ConversationStatus {
  /** The agent's name. */
  name: string;
  state: AgentState;
  /** When the agent entered that state, in Unix seconds. */
  since: number;
  /** The agent is done or has failed, and the worktree has not been visited since. */
  unread: boolean;
}

/** The conversation in a worktree that most needs attention. */
export interface AgentStatus extends ConversationStatus {
  /** How many conversations the worktree has. */
  sessions: number;
  /** Every conversation, the most urgent first. */
  conversations: ConversationStatus[];
}

/** `git worktree-setup agent` */
export interface SetupAgentResult {
  agent: string;
  /** Each file that the command manages. With `--print`, `changed` says what would change. */
  files: { path: string; changed: boolean }[];
  /** With `--print`: the hooks, as settings to merge into the agent's own settings, or OpenCode's plugin. */
  text?: string;
}

/** `git worktree-setup skills` */
export interface SetupSkillsResult {
  files: { path: string; changed: boolean }[];
}

/** `git worktree-setup tmux` */
export interface SetupTmuxResult {
  path: string;
  changed: boolean;
  /** With `--print`: the lines for tmux's configuration. */
  text?: string;
}
