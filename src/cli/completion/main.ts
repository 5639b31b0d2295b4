// `git worktree--helper complete <line>`. It is bundled on its own, as reading the main bundle would be felt at each Tab.

import { Failure } from '../../core/failure.ts';
import { printable } from '../../core/text.ts';
import { write } from '../../platform/streams.ts';
import { createHost } from '../host.ts';
import { complete } from './complete.ts';

/** Prints a line for each way to finish a command line: its text, a tab, its description. Exits 1 to ask for files. */
export async function main(_executable: string, [, line = '']: string[]): Promise<number> {
  const host = createHost(() => {});
  const candidates = await complete(host, line).catch((error) => {
    if (error instanceof Failure) return [];
    throw error;
  });
  const lines = (candidates ?? []).map(({ text, description = '' }) => `${text}\t${description.replaceAll('`', '')}\n`);
  write(1, printable(lines.join('')));
  return candidates ? 0 : 1;
}
