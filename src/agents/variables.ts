// The environment variables that tell a command which agent is running it.

/** In the environment of an agent that `git worktree-llm` started: its session's `launch`. */
export const LAUNCH_VARIABLE = 'GIT_WORKTREE_LLM_LAUNCH';

/** In the environment of an agent in an unattended run: the branch. The run records the session, so hooks do not. */
export const UNATTENDED_VARIABLE = 'GIT_WORKTREE_LLM_UNATTENDED';

/** The path of the worktree whose briefing the agent was started with, so that a hook need not repeat the briefing. */
export const BRIEFED_VARIABLE = 'GIT_WORKTREE_LLM_BRIEFED';
