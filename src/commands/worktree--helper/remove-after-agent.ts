import type { HelperTask } from '../../cli/helper-task.ts';
import { inBackground } from '../../cli/helper-task.ts';
import { openContext } from '../../context/context.ts';
import { removeIfPostponed, waitUntilUnused } from '../../worktree/remove/after-agent-exits.ts';

/** `remove-after-agent <path>`: removes a merged worktree once the agent that the user started there has exited. */
const removeAfterAgent: HelperTask = async (host, [path]) => {
  const context = await openContext({ ...inBackground(host), hooks: true }, path);
  const worktree = await context.repo.requireCurrentWorktree();
  await waitUntilUnused(worktree, host.signal);
  await removeIfPostponed(context, worktree);
  return 0;
};

export default removeAfterAgent;
