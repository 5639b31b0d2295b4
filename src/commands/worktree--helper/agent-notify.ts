import { notify } from '../../agents/sessions/notify.ts';
import type { HelperTask } from '../../cli/registry.ts';
import { openContext } from '../../context/context.ts';
import { silentReporter } from '../../core/reporter.ts';

/** `agent-notify <agent> <state>`, in the agent's worktree. */
const agentNotify: HelperTask = async (host, [agent = '', state = '']) => {
  await notify(await openContext({ host, report: silentReporter, yes: false, hooks: false }), agent, state);
  return 0;
};

export default agentNotify;
