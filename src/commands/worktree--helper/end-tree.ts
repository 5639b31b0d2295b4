import type { HelperTask } from '../../cli/helper-task.ts';
import { endTree } from '../../platform/processes/process-table.ts';

/** `end-tree <pid>`: ends an unattended agent whose run has been killed, with all that it started. */
const endAgent: HelperTask = async (_host, [pid]) => {
  if (Number(pid) > 1) await endTree(Number(pid));
  return 0;
};

export default endAgent;
