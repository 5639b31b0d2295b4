import { notify } from '../../agents/sessions/notify.ts';
import type { HelperTask } from '../../cli/helper-task.ts';
import { inBackground } from '../../cli/helper-task.ts';
import { openContext } from '../../context/context.ts';

/** `agent-notify <agent> <state>`, in the agent's worktree. */
const agentNotify: HelperTask = async (host, [agent = '', state = '']) => {
  await notify(await openContext(inBackground(host)), agent, state);
  return 0;
};

export default agentNotify;
