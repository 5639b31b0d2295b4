import { openContext } from '../../context/context.ts';
import type { Host } from '../../core/host.ts';
import { silentReporter } from '../../core/reporter.ts';
import { sweepTrash } from '../../worktree/trash/expire.ts';

export default async function sweep(host: Host): Promise<number> {
  await sweepTrash(await openContext({ host, report: silentReporter, yes: false, hooks: false }));
  return 0;
}
