import type { HelperTask } from '../../cli/helper-task.ts';
import { inBackground } from '../../cli/helper-task.ts';
import { openContext } from '../../context/context.ts';
import { sweepTrash } from '../../worktree/trash/expire.ts';

/** `sweep`: deletes what has expired in the trash. */
const sweep: HelperTask = async (host) => {
  await sweepTrash(await openContext(inBackground(host)));
  return 0;
};

export default sweep;
