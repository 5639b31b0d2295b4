import { createReadStream } from 'node:fs';
import { StringDecoder } from 'node:string_decoder';
import { setTimeout as sleep } from 'node:timers/promises';
import type { HookLog, HookLogsResult } from '../../api/project.ts';
import { Failure } from '../../core/failure.ts';
import { statOf } from '../../core/files.ts';
import type { Host } from '../../core/host.ts';
import { listed, strong } from '../../core/text.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { hookTypeOf, splitHookName } from '../config/schema.ts';
import { commandLogsOf } from './command-logs.ts';
import { hookLogs } from './runs.ts';

const POLL_MS = 100;
/** A dev server's log has no end, so the result holds only this much of its tail. */
const LONGEST_TEXT = 1_000_000;

interface LogRequest {
  /** A hook, or `<hook>:<name>` for one of its commands. */
  name: string | undefined;
  /** Whether to go on until no hook is running. */
  follow: boolean;
  onText(log: HookLog, text: string): void;
}

/** Reads the latest log of each background hook, oldest first, or only the named log. */
export async function readLogs(
  host: Host,
  worktree: Worktree,
  { name, follow, onText }: LogRequest,
): Promise<HookLogsResult['logs']> {
  const hook = name === undefined ? undefined : splitHookName(name)[0];
  const isHookRunning = (): boolean => logsNamed(worktree, hook).some(({ state }) => state === 'running');
  // A running hook may not have come to the named command yet.
  if (name !== undefined && logsNamed(worktree, name).length === 0 && !(follow && isHookRunning()))
    throw unknownLog(worktree, name);

  const readers = new Map<string, { start: number; text: string; decoder: StringDecoder }>();
  for (;;) {
    // The state is read before the logs, so that the last lines of a hook that has just ended are not missed.
    const isRunning = isHookRunning();
    const logs = logsNamed(worktree, name).reverse();
    for (const log of logs) {
      const reader = readers.get(log.path) ?? { start: 0, text: '', decoder: new StringDecoder() };
      readers.set(log.path, reader);
      if ((statOf(log.path)?.size ?? 0) <= reader.start) continue;
      for await (const chunk of createReadStream(log.path, { start: reader.start })) {
        const text = reader.decoder.write(chunk);
        reader.start += chunk.length;
        reader.text = (reader.text + text).slice(-LONGEST_TEXT);
        onText(log, text);
      }
    }
    if (!follow || !isRunning) return logs.map((log) => ({ ...log, text: readers.get(log.path)?.text ?? '' }));
    await sleep(POLL_MS, undefined, { signal: host.signal });
  }
}

function unknownLog(worktree: Worktree, name: string): Failure {
  const names = hookLogs(worktree).flatMap((log) => [log, ...logsOfCommands(log)].map((each) => each.name));
  const hint =
    names.length > 0 ? `There are logs of ${listed(names, 12)}` : 'No background hook has run in this worktree';
  return new Failure('unknown_name', `There is no log of ${strong(name)}`, { hint });
}

function logsNamed(worktree: Worktree, name: string | undefined): HookLog[] {
  if (name === undefined) return hookLogs(worktree);
  const [hook, command] = splitHookName(name);
  const logs = hookLogs(worktree).filter((log) => log.name === (hookTypeOf(hook) ?? hook));
  if (command === undefined) return logs;
  return logs.flatMap((log) => logsOfCommands(log).filter((own) => own.name === `${log.name}:${command}`));
}

/** The logs of a hook's named commands. Each carries the state of the whole hook. */
function logsOfCommands(hook: HookLog): HookLog[] {
  return commandLogsOf(hook.path).map(({ name, path }) => ({ ...hook, name: `${hook.name}:${name}`, path }));
}
