import { showWorktree } from '../../agents/tmux/go-to-window.ts';
import type { HelperTask } from '../../cli/registry.ts';
import { openContext } from '../../context/context.ts';
import { silentReporter } from '../../core/reporter.ts';

/** `tmux-show`: takes the user of the picker's popup to the worktree that this runs in. */
const tmuxShow: HelperTask = async (host) => {
  const context = await openContext({ host, report: silentReporter, yes: false, hooks: false });
  await showWorktree(context, await context.repo.requireCurrentWorktree());
  return 0;
};

export default tmuxShow;
