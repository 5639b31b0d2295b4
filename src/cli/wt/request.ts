import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { type Context, openContext } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { realPath, statOf } from '../../core/files.ts';
import type { Host } from '../../core/host.ts';
import { strong } from '../../core/text.ts';
import { TerminalReporter } from '../../terminal/reporter.ts';

const TEXT = { type: 'string' } as const;
const FLAG = { type: 'boolean' } as const;
const GLOBAL_OPTIONS = { C: TEXT, yes: { ...FLAG, short: 'y' }, verbose: { ...FLAG, short: 'v' } } as const;
const OPTIONS = {
  ...GLOBAL_OPTIONS,
  ...{ from: TEXT, to: TEXT, force: FLAG, 'require-include': FLAG, 'dry-run': FLAG },
  ...{ branch: TEXT, all: FLAG, format: TEXT },
};

/** One call of `wt`. */
export interface WtRequest {
  host: Host;
  options: ReturnType<typeof parseArgs<{ options: typeof OPTIONS }>>['values'];
  /** The words that follow the subcommand's name, up to `--`. */
  operands: string[];
  /** The words after `--`. */
  passthrough: string[];
}

export type WtCommand = (request: WtRequest) => Promise<number>;

/**
 * Reads Worktrunk's command line. `step` and `config` take options anywhere. A hook or an alias reads its own words, so
 * those are left among the operands. Undefined if an option is one that only Worktrunk knows.
 */
export function readRequest(host: Host, argv: string[]): WtRequest | undefined {
  const end = argv.includes('--') ? argv.indexOf('--') : argv.length;
  const words = argv.slice(0, end);
  const { tokens } = parseArgs({ args: words, options: GLOBAL_OPTIONS, strict: false, tokens: true });
  const first = tokens.find(({ kind }) => kind === 'positional')?.index ?? end;
  const own = ['step', 'config'].includes(words[first] ?? '') ? end : first;
  try {
    const { values, positionals } = parseArgs({ args: words.slice(0, own), options: OPTIONS, allowPositionals: true });
    return { host, options: values, operands: [...positionals, ...words.slice(own)], passthrough: argv.slice(end + 1) };
  } catch {
    return undefined;
  }
}

/** The directory that `-C` names, or else the current one. */
export function directoryOf({ host, options }: WtRequest): string {
  const directory = realPath(resolve(host.cwd, options.C ?? '.'));
  if (statOf(directory)?.isDirectory()) return directory;
  throw new Failure('usage', `${strong(directory)} is not a directory`, { hint: 'Correct the path after -C' });
}

export function open(request: WtRequest): Promise<Context> {
  const host = { ...request.host, cwd: directoryOf(request) };
  return openContext({ host, report: new TerminalReporter(host), yes: !!request.options.yes, hooks: true });
}

export function misuse(usage: string): Failure {
  return new Failure('usage', `That is not how ${strong(usage.replace(/ [-<[].*/, ''))} is called`, {
    hint: `Usage: ${usage}`,
  });
}
