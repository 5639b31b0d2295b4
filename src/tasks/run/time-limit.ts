// Stops a run at `--time-limit`, or at the request of `git worktree-agent stop`.
import { closeSync, openSync, writeSync } from 'node:fs';
import { type Context, openContext } from '../../context/context.ts';
import { interruption, tolerate } from '../../core/failure.ts';
import { plural } from '../../core/text.ts';
import { alsoToLog } from '../log.ts';
import type { Run, RunEnding } from '../run-record.ts';

const STOP_POLL_MS = 200;

/**
 * Runs `work` in a context that aborts when the run must stop, and that prints to the run's log, whose file descriptor
 * is `log`. Any failure becomes the run's ending, except the user's interruption.
 */
export async function withTimeLimit(
  context: Context,
  run: Run,
  minutes: number | undefined,
  work: (context: Context, log: number) => Promise<RunEnding>,
): Promise<RunEnding> {
  const stopper = new AbortController();
  let stopped: RunEnding | undefined;
  const stop = (ending: RunEnding): void => {
    stopped ??= ending;
    stopper.abort(interruption());
  };
  const started = performance.now();
  const watch = setInterval(() => {
    if (run.takeStopRequest()) stop({ status: 'agent_failed', reason: 'The run was stopped on request' });
    if (minutes && performance.now() - started > minutes * 60_000)
      stop({ status: 'timed_out', reason: `The run reached its time limit of ${plural(minutes, 'minute')}` });
  }, STOP_POLL_MS);

  const log = openSync(run.path('log'), 'a');
  const signal = AbortSignal.any([context.host.signal, stopper.signal]);
  const host = { ...context.host, interactive: false, output: log, signal };
  try {
    return await work(await openContext({ ...context, host, report: alsoToLog(context.report, log) }), log);
  } catch (error) {
    context.host.signal.throwIfAborted();
    const ending = stopped ?? failedWith(error);
    writeSync(log, `${ending.reason}\n`);
    return ending;
  } finally {
    clearInterval(watch);
    closeSync(log);
  }
}

function failedWith(thrown: unknown): RunEnding {
  const error = tolerate(thrown).toJSON();
  return { status: 'failed', reason: error.message, error };
}
