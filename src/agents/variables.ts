// The environment variables that tell a command which agent is running it.

/** In the environment of an agent that `git worktree-llm` started: its session's `launch`. */
export const LAUNCH_VARIABLE = 'GIT_WORKTREE_LLM_LAUNCH';

/** In the environment of an agent in an unattended run: the branch. The run keeps the session, so hooks do not. */
export const UNATTENDED_VARIABLE = 'GIT_WORKTREE_LLM_UNATTENDED';

/** The path of the worktree whose briefing the agent was started with, so that a hook need not repeat it. */
export const BRIEFED_VARIABLE = 'GIT_WORKTREE_LLM_BRIEFED';

/** A tmux window or server that an agent's command starts must not pass for that agent. */
export const OUTSIDE_ANY_AGENT = {
  [LAUNCH_VARIABLE]: undefined,
  [UNATTENDED_VARIABLE]: undefined,
  [BRIEFED_VARIABLE]: undefined,
  CLAUDECODE: undefined,
  CLAUDE_CODE_SESSION_ID: undefined,
  CODEX_THREAD_ID: undefined,
};
