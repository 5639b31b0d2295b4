import { showWorktree } from '../../agents/tmux/go-to-window.ts';
import type { HelperTask } from '../../cli/helper-task.ts';
import { inBackground } from '../../cli/helper-task.ts';
import { openContext } from '../../context/context.ts';

/** `tmux-show`: takes the user of the picker's popup to the worktree that this runs in. */
const tmuxShow: HelperTask = async (host) => {
  const context = await openContext(inBackground(host));
  await showWorktree(context, await context.repo.requireCurrentWorktree());
  return 0;
};

export default tmuxShow;
