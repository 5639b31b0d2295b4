import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Host } from '../../core/host.ts';
import type { CommandSpec } from '../arguments/command-spec.ts';

/** Each executable with its commands, read from a file that the build writes: loading the commands would be slower. */
export function readSpecs({ packageRoot }: Host): Map<string, CommandSpec[]> {
  return new Map(JSON.parse(readFileSync(join(packageRoot, 'dist', 'commands.json'), 'utf8')));
}

/** Each executable with its description, or with the names of its subcommands. */
export function commandSummaries(host: Host): Map<string, string> {
  const summarize = (specs: CommandSpec[]): string =>
    specs.find(({ words }) => words.length === 1)?.description ?? specs.map(({ words }) => words[1]).join(', ');
  return new Map([...readSpecs(host)].map(([executable, specs]) => [executable, summarize(specs)]));
}
