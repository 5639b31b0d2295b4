import type { Host } from '../../core/host.ts';
import { silentReporter } from '../../core/reporter.ts';
import { openContext } from '../../state/context.ts';
import { sweepTrash } from '../../worktree/sweep.ts';

export default async function sweep(host: Host): Promise<number> {
  await sweepTrash(await openContext({ host, report: silentReporter, yes: false, hooks: false }));
  return 0;
}
