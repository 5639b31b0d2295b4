import type { HelperTask } from '../../cli/helper-task.ts';
import { inBackground } from '../../cli/helper-task.ts';
import { openContext } from '../../context/context.ts';
import { lowerPriority } from '../../platform/system.ts';
import { refillSpares } from '../../worktree/create/spare-checkouts.ts';

/** `spare <commit>`: prepares the spare checkouts that the `spare` setting asks for. */
const spare: HelperTask = async (host, [commit]) => {
  lowerPriority();
  await refillSpares(await openContext(inBackground(host)), commit);
  return 0;
};

export default spare;
