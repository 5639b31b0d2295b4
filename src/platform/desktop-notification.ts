import type { Host } from '../core/host.ts';
import { findProgram } from './run/find-program.ts';
import { type ProcessOptions, runProcess } from './run/run-program.ts';

const APPLE_SCRIPT = 'on run argv\ndisplay notification (item 2 of argv) with title (item 1 of argv)\nend run';

/** Rejects if the system has no program that shows notifications. */
export async function notifyDesktop(
  host: Host,
  title: string,
  message: string,
  options: ProcessOptions,
): Promise<void> {
  const texts = ['--', title, message];
  if (findProgram(host, 'osascript')) await runProcess(host, 'osascript', ['-e', APPLE_SCRIPT, ...texts], options);
  else await runProcess(host, 'notify-send', ['--app-name=git-worktree-llm', ...texts], options);
}
