import { bestEffort, Failure, toFailure } from '../core/failure.ts';
import type { Host } from '../core/host.ts';
import { terminalSize, write, writeJson } from '../platform/streams.ts';
import { TerminalReporter } from '../terminal/reporter.ts';
import { colorsFor } from '../terminal/toolkit/style.ts';
import { createHost } from './host.ts';
import { HELPER, loadCommands, loadHelperTask } from './registry.ts';

/** Runs `git <executable> <argv>` and returns its exit status. It never throws. */
export async function main(executable: string, argv: string[]): Promise<number> {
  const flags = { json: argv.includes('--json'), verbose: false };
  const host = createHost((line) => flags.verbose && report.trace(line));
  const report = new TerminalReporter(host);
  try {
    if (executable === HELPER) return await runHelper(host, argv);

    const [{ parse }, classes] = await Promise.all([import('./parse.ts'), loadCommands(executable)]);
    const parsed = parse(executable, classes, argv);
    if (parsed.kind === 'help') {
      const { renderHelp } = await import('./help.ts');
      write(1, `${renderHelp(parsed.specs, colorsFor(1, host.env), Math.min(terminalSize(1).columns || 100, 100))}\n`);
      return 0;
    }
    Object.assign(flags, { json: parsed.command.json, verbose: parsed.command.verbose });
    return await Object.assign(parsed.command, { host, report }).execute();
  } catch (error) {
    const failure = toFailure(error);
    if (failure.code === 'internal' && flags.verbose && error instanceof Error) report.quote(error.stack ?? '');
    report.fail(failure);
    if (flags.json) bestEffort(() => writeJson({ error: failure }));
    return failure.exitStatus;
  }
}

async function runHelper(host: Host, [name = '', ...args]: string[]): Promise<number> {
  const task = await loadHelperTask(name);
  if (task) return task(host, args);
  throw new Failure('usage', `git ${HELPER} is for the other commands' own use`, { hint: 'Try git worktree-llm -h' });
}
