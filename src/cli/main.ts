import type { VersionResult } from '../api/setup.ts';
import { bestEffort, Failure, toFailure } from '../core/failure.ts';
import type { Host } from '../core/host.ts';
import { write, writeJson } from '../platform/streams.ts';
import { requireSupportedSystem } from '../platform/system.ts';
import { installedVersion } from '../setup/version.ts';
import { TerminalReporter } from '../terminal/reporter.ts';
import { parse } from './arguments/parse.ts';
import { renderHelp } from './help.ts';
import { createHost } from './host.ts';
import { HELPER, loadCommands, loadHelperTask } from './registry.ts';
import { runInPlace } from './run-command.ts';

/** Runs `git <executable> <argv>` and returns its exit status. It never throws. */
export async function main(executable: string, argv: string[]): Promise<number> {
  const flags = { json: argv.includes('--json'), verbose: false };
  const host = createHost((line) => flags.verbose && report.trace(line));
  const report = new TerminalReporter(host);
  try {
    requireSupportedSystem();
    if (executable === HELPER) return await runHelper(host, argv);

    const parsed = parse(executable, await loadCommands(executable), argv);
    if (parsed.kind === 'help') {
      write(1, `${renderHelp(parsed.specs, host.env)}\n`);
      return 0;
    }
    if (parsed.kind === 'version') return printVersion(host, flags.json);

    const { command } = parsed;
    Object.assign(flags, { json: command.json, verbose: command.verbose });
    return await runInPlace(command, { executable, argv, host, report });
  } catch (error) {
    const failure = toFailure(error);
    if (failure.code === 'internal' && flags.verbose && error instanceof Error) report.quote(error.stack ?? '');
    report.fail(failure);
    if (flags.json) bestEffort(() => writeJson({ error: failure }));
    return failure.exitStatus;
  }
}

function printVersion(host: Host, json: boolean): number {
  const result: VersionResult = { version: installedVersion(host) };
  if (json) writeJson(result);
  else write(1, `git-worktree-llm ${result.version}\n`);
  return 0;
}

async function runHelper(host: Host, [name = '', ...args]: string[]): Promise<number> {
  const task = await loadHelperTask(name);
  if (task) return task(host, args);
  throw new Failure('usage', `git ${HELPER} is for the other commands' own use`, {
    hint: 'To list the commands, run git worktree-help',
  });
}
