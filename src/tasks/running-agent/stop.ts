import type { AgentStopResult } from '../../api/tasks.ts';
import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { listed, strong } from '../../core/text.ts';
import { isAlive } from '../../platform/processes/liveness.ts';
import { endTree } from '../../platform/processes/process-table.ts';
import { findBranchAgents, liveSessions } from './find.ts';
import { sleepUntil } from './sleep-until.ts';

/** Ends the agents in a worktree, with all that they have started, and returns when they have gone. No file changes. */
export async function stopAgents(context: Context, argument: string): Promise<AgentStopResult> {
  const { report } = context;
  const agents = await findBranchAgents(context, argument);
  const { branch, run } = agents;
  const stopped: string[] = [];
  // The run's process may have other tasks, so it is not killed but asked to end this run.
  if (run?.isRunning()) {
    run.requestStop();
    await report.during('Stopping the run', () => sleepUntil(context, [agents], Infinity, () => !run.isRunning()));
    stopped.push(run.agentName());
  }
  await run?.endStrayAgent();

  for (const { name, process } of liveSessions(context, agents)) {
    if (!process || isAlive(process) === undefined) {
      const message = `${name} in ${strong(branch)} runs where it cannot be reached, such as in a container`;
      throw new Failure('agent_at_work', message, { hint: 'Quit it where it was started' });
    }
    if (isAlive(process)) await endTree(process.pid);
    stopped.push(name);
  }
  if (stopped.length > 0) report.done(`Stopped ${listed(stopped)} in ${strong(branch)}, and kept its work`);
  else report.info(`No agent is running in ${strong(branch)}`);
  return { branch, stopped };
}
