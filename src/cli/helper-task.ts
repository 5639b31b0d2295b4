// `git worktree--helper <task>` is the executable that hooks, shells and background work call.
import type { Invocation } from '../context/context.ts';
import type { Host } from '../core/host.ts';
import { silentReporter } from '../core/reporter.ts';

/** What a file under src/commands/worktree--helper/ exports. It reads its own arguments, and returns an exit status. */
export type HelperTask = (host: Host, args: string[]) => Promise<number>;

/** For a task that nobody watches: it reports nothing, approves nothing and runs no hook. */
export function inBackground(host: Host): Invocation {
  return { host, report: silentReporter, yes: false, hooks: false };
}
