import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { strong } from '../../core/text.ts';
import { type Command, type EnvSetting, labelOf, type Pipeline, summaryOf } from '../config/schema.ts';
import { prepareCommand, runCommand, type Streams } from './start-command.ts';
import type { CommandVariables } from './variables.ts';

/** An approved pipeline with all that it needs, in a form that can be handed to another process. */
export interface HookJob {
  steps: Pipeline;
  variables: CommandVariables;
  cwd: string;
  /** For a start hook: how many steps run before the missing local files are copied, and the keys to set in them. */
  lateCopy?: { afterSteps: number; env: EnvSetting[] };
  /** For a start hook: the names of local files to copy once the hook has passed, if they are still missing. */
  heldBack?: string[];
}

export interface FailedCommand {
  command: Command;
  status: number;
  /** The command ran before the local files were copied. */
  lackedLocalFiles?: boolean;
}

/** Runs the steps in order, up to the first that fails. Output goes to standard error unless `streams` says otherwise. */
export async function runPipeline(
  context: Context,
  { steps, variables, cwd }: HookJob,
  streams: Streams = { stdout: context.host.output ?? 2, stderr: context.host.output ?? 2 },
): Promise<FailedCommand | undefined> {
  let failed: FailedCommand | undefined;
  for (const step of steps) {
    const commands = await Promise.all(step.map((command) => prepareCommand(context, command, variables, cwd)));
    const runs = commands.map(async (prepared, index) => {
      const command = step[index] as Command;
      const line = summaryOf({ ...command, text: prepared.shown });
      const log = streams.logOf?.(command);
      context.report.info(`Running ${strong(labelOf(command))}${line && `: ${line}`}`);
      // Commands that run together cannot share a terminal, and a hook always gets its variables.
      const terminal = streams.terminal && step.length === 1 && command.use.startsWith('alias ');
      const own = log === undefined ? { ...streams, terminal } : { stdout: log, stderr: log };
      return { command, status: await runCommand(context.host, prepared, own) };
    });
    await Promise.allSettled(runs);
    const results = await Promise.all(runs);
    failed ??= results.find(({ status }) => status !== 0);
    if (failed && !step[0]?.nextRunsAnyway) break;
  }
  return failed;
}

export function commandFailure({ command, status }: FailedCommand, hint: string): Failure {
  return new Failure('hook_failed', `${strong(labelOf(command))} failed with status ${status}`, { hint });
}
