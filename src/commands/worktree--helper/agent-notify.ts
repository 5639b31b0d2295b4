import { notify } from '../../agents/notify.ts';
import type { HelperTask } from '../../cli/registry.ts';
import { silentReporter } from '../../core/reporter.ts';
import { openContext } from '../../state/context.ts';

/** `agent-notify <agent> <state>`, in the agent's worktree. */
const agentNotify: HelperTask = async (host, [agent = '', state = '']) => {
  await notify(await openContext({ host, report: silentReporter, yes: false, hooks: false }), agent, state);
  return 0;
};

export default agentNotify;
