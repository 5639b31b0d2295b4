// Waits for the background hooks that install what the checks need. A dev server is also a background hook, but never
// ends.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Context } from '../../context/context.ts';
import { listed, strong } from '../../core/text.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { cpuSecondsOfTree } from '../../platform/processes/process-table.ts';
import { hookLogs, runningHooks } from './runs.ts';

/** Hooks that use less than this share of a processor for `IDLE_MS` are taken for servers. */
const IDLE_SHARE = 0.03;
const IDLE_MS = 15_000;
const LONGEST_WAIT_MS = 600_000;
const POLL_MS = 100;

/** Returns once the worktree's background hooks have ended or gone idle, or after `LONGEST_WAIT_MS`. */
export async function waitForBackgroundHooks({ host, report }: Context, worktree: Worktree): Promise<void> {
  const names = (): string => strong(listed(runningHooks(worktree).map(({ name }) => name)));
  const isRunning = (): boolean => runningHooks(worktree).length > 0;
  const cpuSeconds = (): number => runningHooks(worktree).reduce((sum, { pid }) => sum + cpuSecondsOfTree(pid), 0);
  if (isRunning()) report.info(`Waiting for ${names()} before the checks`);
  for (let waited = 0; waited < LONGEST_WAIT_MS && isRunning(); waited += IDLE_MS) {
    const before = cpuSeconds();
    for (const end = Date.now() + IDLE_MS; Date.now() < end && isRunning(); )
      await sleep(POLL_MS, undefined, { signal: host.signal });
    // The total falls when one of several hooks ends, which must not count as being idle.
    if (Math.abs(cpuSeconds() - before) < (IDLE_SHARE * IDLE_MS) / 1000) break;
  }
  if (isRunning()) report.info(`${names()} is still running, and is taken for a server`);
  for (const { name, state, path } of hookLogs(worktree))
    if (state === 'failed') report.warn(`${strong(name)} failed, so the checks may fail too`, `Its log is ${path}`);
}
