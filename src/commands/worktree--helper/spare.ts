import { constants, setPriority } from 'node:os';
import { openContext } from '../../context/context.ts';
import type { Host } from '../../core/host.ts';
import { silentReporter } from '../../core/reporter.ts';
import { restock } from '../../worktree/create/spare-checkouts.ts';

export default async function spare(host: Host, [commit]: string[]): Promise<number> {
  setPriority(constants.priority.PRIORITY_LOW);
  await restock(await openContext({ host, report: silentReporter, yes: false, hooks: false }), commit);
  return 0;
}
