// The hooks of a worktree's creation, with the copying and the Taskfile's task that go between them.
import type { HookType } from '../../api/project.ts';
import type { Context } from '../../context/context.ts';
import { shellQuote, strong } from '../../core/text.ts';
import { seekApproval } from '../approval/approvals.ts';
import { labelOf, type Pipeline } from '../config/schema.ts';
import { runnableSetupTask } from '../config/setup-task.ts';
import { SETUP_TASK } from '../config/taskfile.ts';
import { type Hooks, hookFailure, hookJob, prepareHooks, startDetached } from '../hooks/hooks.ts';
import type { HookJob } from '../run/pipeline.ts';
import type { HookScope } from '../run/variables.ts';
import { type ProvisionPlan, planProvisioning, type StartHook } from './copy-order.ts';
import { runStartHook, withOrderHint } from './late-copy.ts';
import { fillInLocalFiles, setEnvKeys } from './provision.ts';
import { warnOfSiblingPaths } from './sibling-paths.ts';

const CREATION_HOOKS = ['pre-switch', 'pre-start', 'post-start', 'post-switch'] as const;

/** As `prepareHooks`, for a worktree that is about to be made. */
export async function prepareCreation(
  context: Context,
  scope: HookScope,
): Promise<{ hooks: Hooks; provisions: ProvisionPlan }> {
  const prepared = await prepareHooks(context, CREATION_HOOKS, scope);
  const provisions = await planProvisioning(context, prepared.pipelines);
  const { lateCopy, heldBack, env } = provisions;
  const jobFor = async (type: StartHook, cwd: string): Promise<HookJob | undefined> => {
    const job = await prepared.jobFor(type, cwd);
    if (!job) return undefined;
    if (!lateCopy) return { ...job, heldBack: heldBack[type] };
    return lateCopy.hook === type ? { ...job, lateCopy: { afterSteps: lateCopy.afterSteps, env } } : job;
  };

  const run = async (type: HookType, cwd: string): Promise<void> => {
    if (type !== 'pre-start' && type !== 'post-start') return prepared.run(type, cwd);
    const job = await jobFor(type, cwd);
    if (job) warnOfSiblingPaths(context, cwd, prepared.scripts(type));
    if (job && type === 'pre-start') await runPreStart(context, job, provisions);
    if (job && type === 'post-start') startDetached(context, type, job);
    // The Taskfile that counts is the new worktree's own, which cannot be read any earlier.
    if (context.hooks && type === 'post-start') await startSetupTask(context, scope, job?.steps ?? []);
  };
  return { hooks: { ...prepared, run }, provisions };
}

async function runPreStart(context: Context, job: HookJob, { lateCopy, env }: ProvisionPlan): Promise<void> {
  const outcome = await runStartHook(context, job);
  const worktree = await context.repo.worktreeAt((path) => path === job.cwd);
  const isCopyToCome = lateCopy?.hook === 'post-start';
  if (worktree && outcome.kind === 'failed' && isCopyToCome) {
    // `post-start` will not run after this failure, so the files that it would have copied are copied now.
    await fillInLocalFiles(context, worktree, env);
  } else if (worktree && !job.lateCopy) {
    // The hook may have replaced an environment file, or set a variable that the `[env]` table needs.
    await setEnvKeys(context, worktree, env, { isLastPass: !isCopyToCome });
  }
  if (outcome.kind === 'passed') return;
  const failed = { ...outcome, lackedLocalFiles: isCopyToCome || outcome.lackedLocalFiles };
  throw withOrderHint(hookFailure('pre-start', job, failed), failed);
}

async function startSetupTask(context: Context, scope: HookScope, steps: Pipeline): Promise<void> {
  const task = runnableSetupTask(context, scope.path, steps);
  if (!task) return;
  if ((await seekApproval(context, [task])).length === 0)
    return startDetached(context, SETUP_TASK, await hookJob(context, 'post-start', scope, [[task]], scope.path));
  const git = `git -C ${shellQuote(scope.path)}`;
  const hint = `To approve it, run ${git} worktree-trust. Then run ${git} worktree-run post-start`;
  context.report.warn(`Skipped ${strong(labelOf(task))}, as ${task.file} is not approved`, hint);
}
