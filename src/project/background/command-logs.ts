// Each named command of a background hook has a log of its own, beside the hook's whole log.
import { appendFileSync, closeSync, fstatSync, linkSync, mkdirSync, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { bestEffort } from '../../core/failure.ts';
import { listDirectory } from '../../core/files.ts';
import type { Command, Pipeline } from '../config/schema.ts';

const RELAY_MS = 100;
const CHUNK_BYTES = 1 << 20;

interface CommandLog {
  name: string;
  owner: 'user' | 'project';
  path: string;
}

export const commandLogDirectory = (hookLog: string): string => hookLog.replace(/\.log$/, '.commands');

export function commandLogsOf(hookLog: string): CommandLog[] {
  const directory = commandLogDirectory(hookLog);
  return listDirectory(directory).flatMap((file) => {
    const [, owner, name] = /^(user|project)-(.*)\.log$/.exec(file) ?? [];
    return name
      ? { name: decodeURIComponent(name), owner: owner as CommandLog['owner'], path: join(directory, file) }
      : [];
  });
}

/**
 * Copies what the commands write into the hook's log as it arrives. Commands write to files, not pipes, so that a
 * server which outlives the hook can go on writing.
 */
export class CommandLogs {
  private readonly logs = new Map<string, { descriptor: number; relayed: number }>();
  private readonly timer = setInterval(() => this.relay(), RELAY_MS);

  constructor(
    private readonly hookLog: string,
    private readonly steps: Pipeline,
  ) {}

  /** The file descriptor for a command's output; undefined if the command writes straight to the hook's log. */
  open({ name, file }: Command): number | undefined {
    this.relay();
    if (name === undefined) return undefined;
    const directory = commandLogDirectory(this.hookLog);
    const path = join(directory, `${file ? 'project' : 'user'}-${encodeURIComponent(name)}.log`);
    return bestEffort(() => {
      if (this.logs.size === 0) mkdirSync(directory);
      if (this.steps.flat().length === 1) {
        // The log of a hook's only command is the hook's log under a second name.
        linkSync(this.hookLog, path);
        return undefined;
      }
      const log = this.logs.get(path) ?? { descriptor: openSync(path, 'a+', 0o600), relayed: 0 };
      this.logs.set(path, log);
      return log.descriptor;
    });
  }

  close(): void {
    clearInterval(this.timer);
    this.relay();
    for (const { descriptor } of this.logs.values()) closeSync(descriptor);
  }

  private relay(): void {
    for (const log of this.logs.values()) {
      for (const { size } = fstatSync(log.descriptor); log.relayed < size; ) {
        const chunk = Buffer.alloc(Math.min(CHUNK_BYTES, size - log.relayed));
        readSync(log.descriptor, chunk, 0, chunk.length, log.relayed);
        log.relayed += chunk.length;
        bestEffort(() => appendFileSync(this.hookLog, chunk));
      }
    }
  }
}
