// The environment variables that tell a command which agent is running it.

/** Set for an agent that `git worktree-llm` started. Holds the `launch` id of the agent's session. */
export const LAUNCH_VARIABLE = 'GIT_WORKTREE_LLM_LAUNCH';

/** Set for an agent in an unattended run. Holds the branch. The run records the session, so the hooks do not. */
export const UNATTENDED_VARIABLE = 'GIT_WORKTREE_LLM_UNATTENDED';

/** The path of the worktree whose briefing the agent was started with, so that a hook need not repeat the briefing. */
export const BRIEFED_VARIABLE = 'GIT_WORKTREE_LLM_BRIEFED';
