import { closeWindow } from '../../agents/tmux/close-window.ts';
import type { HelperTask } from '../../cli/helper-task.ts';

/** `tmux-close <JSON>`: closes a removed worktree's window, from outside it. */
const tmuxClose: HelperTask = async (host, [json = '']) => {
  const { window, caller } = JSON.parse(json);
  await closeWindow(host, window, caller);
  return 0;
};

export default tmuxClose;
