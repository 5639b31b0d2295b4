import { Failure } from '../core/failure.ts';
import { strong } from '../core/text.ts';
import type { Context } from '../state/context.ts';
import { prepareLaunch, type Streams, sourceOf, start } from './launch.ts';
import { type Command, isWholeFile, labelOf, type Pipeline } from './schema.ts';
import { renderScript } from './shell-script.ts';
import { type Facts, liveVariables } from './variables.ts';

/** An approved pipeline with all that it needs, in a form that can be handed to another process. */
export interface Job {
  steps: Pipeline;
  facts: Facts;
  cwd: string;
}

export interface FailedCommand {
  command: Command;
  status: number;
}

/** Runs the steps in order, up to the first that fails. Output goes to standard error unless `streams` says otherwise. */
export async function runPipeline(
  context: Context,
  { steps, facts, cwd }: Job,
  streams: Streams = { stdout: 2, stderr: 2 },
): Promise<FailedCommand | undefined> {
  for (const step of steps) {
    const launches = await Promise.all(step.map((command) => prepareLaunch(context, command, facts, cwd)));
    const runs = launches.map(async (launch, index) => {
      const command = step[index] as Command;
      const [line, ...more] = launch.shown.trim().split('\n');
      context.report.info(`Running ${strong(labelOf(command))}${line && `: ${line}`}${more.length > 0 ? ' …' : ''}`);
      // Commands that run together cannot share one input.
      const stdin = step.length === 1 ? streams.stdin : undefined;
      return { command, status: await start(context.host, launch, { ...streams, stdin }) };
    });
    await Promise.allSettled(runs);
    const failed = (await Promise.all(runs)).find(({ status }) => status !== 0);
    if (failed) return failed;
  }
  return undefined;
}

export function commandFailure({ command, status }: FailedCommand, hint: string): Failure {
  return new Failure('hook_failed', `${strong(labelOf(command))} failed with status ${status}`, { hint });
}

/** Renders every command with stand-ins for what is known only later, so that a slip is found before anything is done. */
export async function checkTemplates({ repo }: Context, { steps, facts, cwd }: Job): Promise<void> {
  const known = await liveVariables(repo, facts);
  for (const command of steps.flat().filter((candidate) => !isWholeFile(candidate))) {
    const names = [...command.text.matchAll(/\bvars(?:\.|\[["'])([\w-]+)/g)].map(([, name]) => [name, '0']);
    const later = ['commit', 'short_commit', 'upstream', 'port'].map((name) => [
      name,
      known[name] ?? (name === 'port' ? 0 : '0'),
    ]);
    const vars = { ...Object.fromEntries(names), ...known.vars };
    const variables = { ...known, ...Object.fromEntries(later), vars, cwd, hook_name: command.name ?? '' };
    await renderScript(command.text, variables, sourceOf(command));
  }
}
