import type { HookType, RunResult } from '../../api/project.ts';
import type { Context } from '../../context/context.ts';
import { Failure, tolerate } from '../../core/failure.ts';
import { listed, nearNames, strong } from '../../core/text.ts';
import { nameOf, type Worktree } from '../../git/worktrees/worktrees.ts';
import { baseOf } from '../../state/records.ts';
import { requireApproval } from '../approval/approvals.ts';
import { readProject } from '../config/read.ts';
import { HOOK_TYPES, hookTypeOf, type Pipeline } from '../config/schema.ts';
import { runnableSetupTask, SETUP_TASK } from '../config/taskfile.ts';
import { markRepaired } from './background.ts';
import { collectHooks } from './collect.ts';
import { hookJob } from './hooks.ts';
import { commandFailure, type Job, previewJob, runPipeline } from './pipeline.ts';
import type { Streams } from './start-command.ts';
import { factsOf } from './variables.ts';

interface RunRequest {
  /** An alias, a hook, or `<hook>:<name>` for one of its commands. */
  name: string;
  args: string[];
  worktrees: readonly Worktree[];
  streams: Streams;
  dryRun: boolean;
}

/** Runs a hook or an alias in the foreground, in each worktree in turn. A failure in one does not stop the others. */
export async function runOnDemand(context: Context, request: RunRequest): Promise<RunResult> {
  const { name, worktrees, dryRun } = request;
  const jobs = await jobsFor(context, request);
  if (!dryRun)
    await requireApproval(
      context,
      jobs.flatMap(({ steps }) => steps.flat()),
    );
  if (jobs.every(({ steps }) => steps.length === 0)) context.report.info(`No ${strong(name)} hook is configured`);

  const runs: RunResult['runs'] = [];
  for (const [index, job] of jobs.entries()) {
    const worktree = worktrees[index] as Worktree;
    const run = { branch: worktree.branch ?? null, path: worktree.path };
    if (worktrees.length > 1 && job.steps.length > 0) context.report.info(`In ${strong(nameOf(worktree))}`);
    try {
      const commands = await previewJob(context, job);
      runs.push(
        dryRun ? { ...run, status: 0, commands } : { ...run, status: await runJob(context, request, worktree, job) },
      );
    } catch (error) {
      if (worktrees.length === 1) throw error;
      const { message, hint } = tolerate(error);
      context.report.warn(message, hint);
      runs.push({ ...run, status: 1 });
    }
  }
  return { name, runs };
}

async function runJob(context: Context, { name, streams }: RunRequest, worktree: Worktree, job: Job): Promise<number> {
  const failed = await runPipeline(context, job, streams);
  if (failed) {
    context.report.warn(commandFailure(failed, '').message);
    return failed.status;
  }
  markRepaired(worktree, hookTypeOf(name) ?? name);
  if (job.steps.flat().some(({ use }) => use === 'taskfile')) markRepaired(worktree, SETUP_TASK);
  return 0;
}

async function jobsFor(context: Context, { name, args, worktrees }: RunRequest): Promise<Job[]> {
  const { aliases } = await readProject(context);
  const [hook = '', only] = name.split(/:(.*)/s);
  const type = hookTypeOf(hook);
  const alias = aliases.get(name);
  if (!type && !alias) throw unknownName(name, [...aliases.keys()]);
  const jobs: Job[] = [];
  for (const worktree of worktrees) {
    const job = type
      ? await hookJob(context, type, worktree, await hookSteps(context, type, only, worktree), worktree.path)
      : {
          steps: alias ?? [],
          cwd: worktree.path,
          facts: { ...(await factsOf(context, worktree)), hook_type: 'alias', hook_name: name },
        };
    jobs.push({ ...job, facts: { ...job.facts, args } });
  }
  return jobs;
}

async function hookSteps(
  context: Context,
  type: HookType,
  only: string | undefined,
  worktree: Worktree,
): Promise<Pipeline> {
  const { branch } = worktree;
  const target = type === 'pre-merge' ? await baseOf(context.repo, branch) : undefined;
  const steps = (await collectHooks(context, [type], { branch, target })).get(type) ?? [];
  if (only === undefined) {
    const task = type === 'post-start' && (await runnableSetupTask(context, worktree.path, steps));
    // First, because the hook may end in a server that never does.
    return task ? [[task], ...steps] : steps;
  }
  const chosen = steps.flat().filter(({ name }) => name === only);
  if (chosen.length > 0) return chosen.map((command) => [command]);
  throw unknownName(
    `${type}:${only}`,
    steps.flat().flatMap(({ name }) => (name ? `${type}:${name}` : [])),
  );
}

function unknownName(name: string, others: readonly string[]): Failure {
  const near = nearNames(name, [...others, ...HOOK_TYPES]);
  const hint = near.length > 0 ? `Did you mean ${listed(near)}?` : 'git worktree-run shows what is configured';
  return new Failure('unknown_name', `There is no hook or alias ${strong(name)}`, { hint });
}
