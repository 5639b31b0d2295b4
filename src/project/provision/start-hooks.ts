// The hooks of a worktree's creation, with the copying and the Taskfile's task that go between them.
import { basename } from 'node:path';
import type { HookType } from '../../api/project.ts';
import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { shellQuote, strong } from '../../core/text.ts';
import { seekApproval } from '../approval/approvals.ts';
import { labelOf, type Pipeline } from '../config/schema.ts';
import { runnableSetupTask, SETUP_TASK } from '../config/taskfile.ts';
import { type Hooks, hookFailure, hookJob, prepareHooks, startDetached } from '../hooks/hooks.ts';
import { type FailedCommand, type HookJob, runPipeline } from '../run/pipeline.ts';
import type { Streams } from '../run/start-command.ts';
import type { HookScope } from '../run/variables.ts';
import { COPY_EARLY, type ProvisionPlan, planProvisioning, type StartHook } from './plan.ts';
import { copyMissingLocalFiles, fillInLocalFiles, setEnvKeys } from './provision.ts';
import { warnOfSiblingPaths } from './sibling-paths.ts';

const CREATION_HOOKS = ['pre-switch', 'pre-start', 'post-start', 'post-switch'] as const;

/** As `prepareHooks`, for a worktree that is about to be made. */
export async function prepareCreation(
  context: Context,
  scope: HookScope,
): Promise<{ hooks: Hooks; provisions: ProvisionPlan }> {
  const frozen = await prepareHooks(context, CREATION_HOOKS, scope);
  const provisions = await planProvisioning(context, frozen.pipelines);
  const { lateCopy, heldBack, env } = provisions;
  const jobFor = async (type: StartHook, cwd: string): Promise<HookJob | undefined> => {
    const job = await frozen.jobFor(type, cwd);
    if (!job) return undefined;
    if (!lateCopy) return { ...job, heldBack: heldBack[type] };
    return lateCopy.hook === type ? { ...job, lateCopy: { afterSteps: lateCopy.afterSteps, env } } : job;
  };

  const run = async (type: HookType, cwd: string): Promise<void> => {
    if (type !== 'pre-start' && type !== 'post-start') return frozen.run(type, cwd);
    const job = await jobFor(type, cwd);
    if (job) warnOfSiblingPaths(context, cwd, frozen.scripts(type));
    if (job && type === 'pre-start') await runPreStart(context, job, provisions);
    if (job && type === 'post-start') startDetached(context, type, job);
    // The Taskfile that counts is the new worktree's own, which cannot be read any earlier.
    if (context.hooks && type === 'post-start') await startSetupTask(context, scope, job?.steps ?? []);
  };
  return { hooks: { ...frozen, run }, provisions };
}

/**
 * As `runPipeline`, but copies the missing local files at the job's `lateCopy` point, even if an earlier step failed.
 */
export async function runWithLateCopy(
  context: Context,
  job: HookJob,
  streams?: Streams,
): Promise<FailedCommand | undefined> {
  const { steps, lateCopy } = job;
  if (!lateCopy) return runThenCopyHeldBack(context, job, streams);
  let failed: FailedCommand | undefined;
  try {
    failed = await runPipeline(context, { ...job, steps: steps.slice(0, lateCopy.afterSteps) }, streams);
  } finally {
    const worktree = await context.repo.worktreeAt((path) => path === job.cwd);
    if (worktree && !worktree.missing && !context.host.signal.aborted)
      await fillInLocalFiles(context, worktree, lateCopy.env);
  }
  if (failed) return { ...failed, lackedLocalFiles: true };
  return runPipeline(context, { ...job, steps: steps.slice(lateCopy.afterSteps) }, streams);
}

/** After a failure nothing is copied, so that the hook's `ln -s` still works when the user runs the hook again. */
async function runThenCopyHeldBack(
  context: Context,
  job: HookJob,
  streams?: Streams,
): Promise<FailedCommand | undefined> {
  const { heldBack = [] } = job;
  const failed = await runPipeline(context, job, streams);
  if (failed || heldBack.length === 0) return failed;
  const worktree = await context.repo.worktreeAt((path) => path === job.cwd);
  if (worktree && !worktree.missing)
    await copyMissingLocalFiles(context, worktree, (path) => heldBack.includes(basename(path)));
  return undefined;
}

/** If a hook failed before the local files were copied, adds a hint about the setting that copies them first. */
export function withOrderHint(failure: Failure, { lackedLocalFiles }: FailedCommand): Failure {
  if (!lackedLocalFiles) return failure;
  const order = `It ran before local files such as .env were copied; to have them first, run ${COPY_EARLY}`;
  return new Failure(failure.code, failure.message, { hint: `${failure.hint}\n${order}` });
}

async function runPreStart(context: Context, job: HookJob, { lateCopy, env }: ProvisionPlan): Promise<void> {
  const failed = await runWithLateCopy(context, job);
  const worktree = await context.repo.worktreeAt((path) => path === job.cwd);
  const isCopyToCome = lateCopy?.hook === 'post-start';
  if (worktree && failed && isCopyToCome) await fillInLocalFiles(context, worktree, env);
  // The hook may have replaced a file, or set a variable that the table needs.
  else if (worktree && !job.lateCopy) await setEnvKeys(context, worktree, env, { isLastPass: !isCopyToCome });
  if (!failed) return;
  const lackedLocalFiles = isCopyToCome || failed.lackedLocalFiles;
  throw withOrderHint(hookFailure('pre-start', job, failed), { ...failed, lackedLocalFiles });
}

async function startSetupTask(context: Context, scope: HookScope, steps: Pipeline): Promise<void> {
  const task = await runnableSetupTask(context, scope.path, steps);
  if (!task) return;
  if ((await seekApproval(context, [task])).length === 0)
    return startDetached(context, SETUP_TASK, await hookJob(context, 'post-start', scope, [[task]], scope.path));
  const git = `git -C ${shellQuote(scope.path)}`;
  const hint = `To approve it, run ${git} worktree-trust. Then run ${git} worktree-run post-start`;
  context.report.warn(`Skipped ${strong(labelOf(task))}, as ${task.file} is not approved`, hint);
}
