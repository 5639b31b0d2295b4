// Copies local files during or after a start hook, for the hooks that expect a worktree without those files.
import { basename } from 'node:path';
import type { Context } from '../../context/context.ts';
import type { Failure } from '../../core/failure.ts';
import { withHint } from '../../core/hints.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { type FailedCommand, type HookJob, type PipelineOutcome, runPipeline } from '../run/pipeline.ts';
import type { Streams } from '../run/start-command.ts';
import { COPY_EARLY } from './copy-order.ts';
import { copyMissingLocalFiles, fillInLocalFiles } from './provision.ts';

/** As `runPipeline`, but also copies the files that the job's `lateCopy` or `heldBack` asks for. */
export async function runStartHook(context: Context, job: HookJob, streams?: Streams): Promise<PipelineOutcome> {
  const { steps, lateCopy } = job;
  if (!lateCopy) return runThenCopyHeldBack(context, job, streams);
  try {
    const outcome = await runPipeline(context, { ...job, steps: steps.slice(0, lateCopy.afterSteps) }, streams);
    if (outcome.kind === 'failed') return { ...outcome, lackedLocalFiles: true };
  } finally {
    const worktree = await worktreeOfJob(context, job);
    if (worktree && !context.host.signal.aborted) await fillInLocalFiles(context, worktree, lateCopy.env);
  }
  return runPipeline(context, { ...job, steps: steps.slice(lateCopy.afterSteps) }, streams);
}

/** If a hook failed before the local files were copied, adds a hint about the setting that copies them first. */
export function withOrderHint(failure: Failure, { lackedLocalFiles }: FailedCommand): Failure {
  if (!lackedLocalFiles) return failure;
  const order = `It ran before local files such as .env were copied; to have them first, run ${COPY_EARLY}`;
  return withHint(failure, `${failure.hint}\n${order}`);
}

/** After a failure nothing is copied, so that the hook's `ln -s` still works when the user runs the hook again. */
async function runThenCopyHeldBack(context: Context, job: HookJob, streams?: Streams): Promise<PipelineOutcome> {
  const { heldBack = [] } = job;
  const outcome = await runPipeline(context, job, streams);
  if (outcome.kind === 'failed' || heldBack.length === 0) return outcome;
  const worktree = await worktreeOfJob(context, job);
  if (worktree) await copyMissingLocalFiles(context, worktree, (path) => heldBack.includes(basename(path)));
  return outcome;
}

/** Undefined if the worktree was removed while the hook ran. */
async function worktreeOfJob({ repo }: Context, { cwd }: HookJob): Promise<Worktree | undefined> {
  const worktree = await repo.worktreeAt((path) => path === cwd);
  return worktree?.missing ? undefined : worktree;
}
