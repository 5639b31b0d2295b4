// `wt hook <type>` and `wt <alias>`.
import type { Context } from '../../context/context.ts';
import { write } from '../../platform/streams.ts';
import { runHookOrAlias } from '../../project/hooks/run-hook-or-alias.ts';
import { open, type WtRequest } from './request.ts';

/** As in Worktrunk, a `post-` hook runs in the background unless an option keeps it in the foreground. */
export async function runHook(request: WtRequest): Promise<number> {
  const [name = '', ...rest] = request.operands;
  const flags = new Set<string>();
  const only: string[] = [];
  const words: string[] = [];
  const values: string[] = [];
  let { C } = request.options;
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    if (/^(-y|--yes|-v+|--verbose|--dry-run|--foreground)$/.test(word)) flags.add(word);
    else if (word === '-C') C = rest.shift();
    else if (/^--var(=|$)/.test(word)) values.push(word.slice('--var='.length) || (rest.shift() ?? ''));
    else if (word.startsWith('-')) words.push(word);
    else only.push(word);
  }
  const yes = request.options.yes || flags.has('-y') || flags.has('--yes');
  const inBackground = name.startsWith('post-') && !flags.has('--foreground');
  const how = { name, only, words, values, inBackground, dryRun: flags.has('--dry-run') };
  return run(await open({ ...request, options: { C, yes } }), { ...how, args: request.passthrough });
}

export function runAlias(
  context: Context,
  { operands: [name = '', ...words], passthrough }: WtRequest,
): Promise<number> {
  return run(context, { name, words, args: passthrough, dryRun: false });
}

async function run(
  context: Context,
  how: Omit<Parameters<typeof runHookOrAlias>[1], 'worktrees' | 'streams'>,
): Promise<number> {
  const worktrees = [await context.repo.requireCurrentWorktree()];
  const streams = { stdout: 1, stderr: 2, terminal: context.host.interactive };
  const [result] = (await runHookOrAlias(context, { ...how, worktrees, streams })).runs;
  for (const command of result?.commands ?? []) write(1, `${command.trim()}\n`);
  return result?.status ?? 0;
}
