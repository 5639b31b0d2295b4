import { complete } from '../../cli/completion/complete.ts';
import type { HelperTask } from '../../cli/registry.ts';
import { Failure } from '../../core/failure.ts';
import { printable } from '../../core/text.ts';

/** Prints a line for each way to finish a command line: its text, a tab, its description. Exits 1 to ask for files. */
const task: HelperTask = async (host, [line = '']) => {
  const candidates = await complete(host, line).catch((error) => {
    if (error instanceof Failure) return [];
    throw error;
  });
  const lines = (candidates ?? []).map(({ text, description = '' }) => `${text}\t${description.replaceAll('`', '')}\n`);
  process.stdout.write(printable(lines.join('')));
  return candidates ? 0 : 1;
};

export default task;
