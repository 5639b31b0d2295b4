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

export type PipelineOutcome = { kind: 'passed' } | FailedCommand;

export interface FailedCommand {
  kind: 'failed';
  command: Command;
  status: number;
  /** The command ran before the local files were copied. */
  lackedLocalFiles?: boolean;
}

/**
 * Runs the steps in order, up to the first that fails. Output goes to standard error unless `streams` says otherwise.
 */
export async function runPipeline(
  context: Context,
  job: HookJob,
  streams: Streams = { stdout: context.host.output ?? 2, stderr: context.host.output ?? 2 },
): Promise<PipelineOutcome> {
  const failures: FailedCommand[] = [];
  for (const step of job.steps) {
    failures.push(...(await runStep(context, step, job, streams)));
    if (failures.length > 0 && !step[0]?.nextRunsAnyway) break;
  }
  return failures[0] ?? { kind: 'passed' };
}

/** Runs a step's commands at the same time, and returns the failed ones. None starts unless all can be prepared. */
async function runStep(
  context: Context,
  step: readonly Command[],
  { variables, cwd }: HookJob,
  streams: Streams,
): Promise<FailedCommand[]> {
  const ready = await Promise.all(
    step.map(async (command) => ({ command, prepared: await prepareCommand(context, command, variables, cwd) })),
  );
  const runs = ready.map(async ({ command, prepared }): Promise<FailedCommand[]> => {
    const line = summaryOf({ ...command, text: prepared.shown });
    const log = streams.logOf?.(command);
    context.report.info(`Running ${strong(labelOf(command))}${line && `: ${line}`}`);
    // Commands that run together cannot share a terminal, and a hook's standard input always holds its variables.
    const terminal = streams.terminal && step.length === 1 && command.use.startsWith('alias ');
    const own = log === undefined ? { ...streams, terminal } : { stdout: log, stderr: log };
    const status = await runCommand(context.host, prepared, own);
    return status === 0 ? [] : [{ kind: 'failed', command, status }];
  });
  // An error in one command is thrown only once the other commands have ended.
  await Promise.allSettled(runs);
  return (await Promise.all(runs)).flat();
}

export function commandFailure({ command, status }: Pick<FailedCommand, 'command' | 'status'>, hint: string): Failure {
  return new Failure('hook_failed', `${strong(labelOf(command))} failed with status ${status}`, { hint });
}
