// What `git worktree-agent` finds at a `<branch>`: agents in its worktree, an unattended run, or both.

import type { Session } from '../../agents/sessions/session-file.ts';
import { otherAgentsAtWork } from '../../agents/sessions/status.ts';
import { type Pane, paneOf } from '../../agents/tmux/panes.ts';
import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { shellQuote, strong } from '../../core/text.ts';
import { nameOf, type Worktree } from '../../git/worktrees/worktrees.ts';
import { locate, unknownBranch } from '../../worktree/locate.ts';
import { Run } from '../run-record.ts';

export interface BranchAgents {
  branch: string;
  worktree?: Worktree;
  /** The branch's latest unattended run, which may have ended. */
  run?: Run;
}

export async function findBranchAgents(context: Context, argument: string): Promise<BranchAgents> {
  const { repo } = context;
  const located = await locate(context, argument);
  const { worktree } = located;
  const branch = worktree ? nameOf(worktree) : located.branch;
  const run = await Run.on(repo, branch);
  if (!worktree && !run && !(await repo.branchTip(branch))) throw await unknownBranch(context, branch);
  return { branch, worktree, run };
}

/** The live agents in the branch's worktree, except an agent that is running this command. */
export function liveSessions({ host }: Context, { worktree }: BranchAgents): Session[] {
  return worktree ? otherAgentsAtWork(host, worktree) : [];
}

/** The session and pane of the agent in tmux that had the latest event. Undefined if no agent is in a pane. */
export async function findPane(
  context: Context,
  agents: BranchAgents,
): Promise<{ session: Session; pane: Pane } | undefined> {
  if (!agents.worktree || agents.run?.isRunning()) return undefined;
  for (const session of liveSessions(context, agents).sort((a, b) => b.heard - a.heard)) {
    const pane = await paneOf(context.host, agents.worktree, session);
    if (pane) return { session, pane };
  }
  return undefined;
}

/** Says why `findPane` has found no pane. */
export function noPane(context: Context, agents: BranchAgents): Failure {
  const [session] = liveSessions(context, agents);
  const [name, quoted] = [strong(agents.branch), shellQuote(agents.branch)];
  if (agents.run?.isRunning()) {
    const hint = `To wait for its end, run git worktree-agent wait ${quoted}`;
    return new Failure('no_window', `The agent in ${name} runs unattended, and takes no messages`, { hint });
  }
  const start = `start one in tmux, run git worktree-llm ${quoted} --detach`;
  if (!session) return new Failure('agent_not_running', `No agent is running in ${name}`, { hint: `To ${start}` });
  const hint = `Quit that agent. To ${start}`;
  return new Failure('no_window', `${session.name} in ${name} is not in the foreground of a tmux window`, { hint });
}
