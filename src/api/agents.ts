export type AgentErrorCode =
  | 'no_agent' // none is set or installed
  | 'tmux_failed'; // the message has what tmux said

/** `waiting` needs an answer from the user; `done` has finished its turn; `idle` is open and has been asked nothing. */
export type AgentState = 'busy' | 'waiting' | 'done' | 'idle';

/** The conversation in a worktree that most needs attention. */
export interface AgentStatus {
  name: string;
  state: AgentState;
  /** When it entered that state, in Unix seconds. */
  since: number;
  /** It is done, and the worktree has not been visited since. */
  unread: boolean;
  /** How many conversations the worktree has. */
  sessions: number;
}

/** `git worktree-setup agent` */
export interface SetupAgentResult {
  agent: string;
  /** Each file that the command looks after. With `--print`, `changed` says what would change. */
  files: { path: string; changed: boolean }[];
  /** With `--print`: the hooks, as settings to merge into the agent's own, or OpenCode's plugin. */
  text?: string;
}

/** `git worktree-setup tmux` */
export interface SetupTmuxResult {
  path: string;
  changed: boolean;
  /** With `--print`: the lines for tmux's configuration. */
  text?: string;
}
