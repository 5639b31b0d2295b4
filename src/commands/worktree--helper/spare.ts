import { openContext } from '../../context/context.ts';
import type { Host } from '../../core/host.ts';
import { silentReporter } from '../../core/reporter.ts';
import { lowerPriority } from '../../platform/system.ts';
import { refillSpares } from '../../worktree/create/spare-checkouts.ts';

export default async function spare(host: Host, [commit]: string[]): Promise<number> {
  lowerPriority();
  await refillSpares(await openContext({ host, report: silentReporter, yes: false, hooks: false }), commit);
  return 0;
}
