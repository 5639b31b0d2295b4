import { ancestors, identify, type ProcessIdentity } from '../../platform/liveness.ts';
import { commandLineOf } from '../../platform/process-table.ts';

/** These adopt a hook whose agent has already exited. */
const REAPERS = /^(systemd|launchd|init|tini|dumb-init)$/;

/** The agent that is running this hook: the nearest ancestor that is not a shell or a shim on the way to us. */
export function hookCaller(): ProcessIdentity | undefined {
  const agent = ancestors().find(({ pid }) => !/worktree--helper.agent-event/.test(commandLineOf(pid)));
  return agent && !REAPERS.test(agent.name) ? identify(agent.pid) : undefined;
}
