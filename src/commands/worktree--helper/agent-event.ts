import type { HookInput } from '../../agents/sessions/hook-events.ts';
import { recordHookEvent } from '../../agents/sessions/record-hook-event.ts';
import type { HelperTask } from '../../cli/helper-task.ts';
import { readJson } from '../../platform/streams.ts';

/** `agent-event <agent>`: an agent's hook, with its event on standard input. It prints nothing and always exits 0. */
const agentEvent: HelperTask = async (host, [agent = 'agent']) => {
  const started = Math.round(Date.now() - process.uptime() * 1000);
  try {
    const input = readJson() as HookInput;
    await recordHookEvent(host, agent, input, input.sent ?? started);
  } catch {
    // A failing hook would make the agent show the error to its model, or stop.
  }
  return 0;
};

export default agentEvent;
