import { createReadStream } from 'node:fs';
import { StringDecoder } from 'node:string_decoder';
import { setTimeout as sleep } from 'node:timers/promises';
import type { HookLog, HookLogsResult } from '../../api/project.ts';
import { Failure } from '../../core/failure.ts';
import { statOf } from '../../core/files.ts';
import type { Host } from '../../core/host.ts';
import { listed, strong } from '../../core/text.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { hookTypeOf } from '../config/schema.ts';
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

/** Reads the latest log of each background hook, oldest first, or that of the named one. */
export async function readLogs(
  host: Host,
  worktree: Worktree,
  { name, follow, onText }: LogRequest,
): Promise<HookLogsResult['logs']> {
  const current = () => logsNamed(worktree, name);
  if (name !== undefined && current().length === 0) {
    const names = hookLogs(worktree).flatMap((log) => [log, ...logsOfCommands(log)].map((each) => each.name));
    const hint =
      names.length > 0 ? `There are logs of ${listed(names, 12)}` : 'No background hook has run in this worktree';
    // A running hook may not have come to that command yet.
    const mayCome = follow && logsNamed(worktree, name.replace(/:.*/s, ''))[0]?.state === 'running';
    if (!mayCome) throw new Failure('unknown_name', `There is no log of ${strong(name)}`, { hint });
  }
  const readers = new Map<string, { start: number; text: string; decoder: StringDecoder }>();
  for (;;) {
    // The states are read first, so that all that an ended hook wrote is read after them.
    const isRunning = logsNamed(worktree, name?.replace(/:.*/s, '')).some(({ state }) => state === 'running');
    const logs = current().reverse();
    for (const log of logs) {
      const reader = readers.get(log.path) ?? { start: 0, text: '', decoder: new StringDecoder() };
      readers.set(log.path, reader);
      if ((statOf(log.path)?.size ?? 0) <= reader.start) continue;
      for await (const chunk of createReadStream(log.path, { start: reader.start })) {
        const text = reader.decoder.write(chunk);
        Object.assign(reader, { start: reader.start + chunk.length, text: (reader.text + text).slice(-LONGEST_TEXT) });
        onText(log, text);
      }
    }
    if (!follow || !isRunning) return logs.map((log) => ({ ...log, text: readers.get(log.path)?.text ?? '' }));
    await sleep(POLL_MS, undefined, { signal: host.signal });
  }
}

function logsNamed(worktree: Worktree, name: string | undefined): HookLog[] {
  if (name === undefined) return hookLogs(worktree);
  const [hook = '', command] = name.split(/:(.*)/s);
  const logs = hookLogs(worktree).filter((log) => log.name === (hookTypeOf(hook) ?? hook));
  if (command === undefined) return logs;
  return logs.flatMap((log) => logsOfCommands(log).filter((own) => own.name === `${log.name}:${command}`));
}

/** The logs of a hook's named commands. Each carries the state of the whole hook. */
function logsOfCommands(hook: HookLog): HookLog[] {
  return commandLogsOf(hook.path).map(({ name, path }) => ({ ...hook, name: `${hook.name}:${name}`, path }));
}
