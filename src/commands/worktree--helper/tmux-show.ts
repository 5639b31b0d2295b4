import { showWorktree } from '../../agents/tmux/go-to-window.ts';
import type { HelperTask } from '../../cli/helper-task.ts';
import { inBackground } from '../../cli/helper-task.ts';
import { openContext } from '../../context/context.ts';

/** `tmux-show`: shows the current worktree in tmux, after the user has chosen it in the picker's popup. */
const tmuxShow: HelperTask = async (host) => {
  const context = await openContext(inBackground(host));
  await showWorktree(context, await context.repo.requireCurrentWorktree());
  return 0;
};

export default tmuxShow;
