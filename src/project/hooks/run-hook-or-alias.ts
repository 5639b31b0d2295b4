import type { HookType, RunResult } from '../../api/project.ts';
import type { Context } from '../../context/context.ts';
import { Failure, tolerate } from '../../core/failure.ts';
import { nearNames } from '../../core/misspellings.ts';
import { listed, strong } from '../../core/text.ts';
import { nameOf, type Worktree } from '../../git/worktrees/worktrees.ts';
import { baseOf } from '../../state/records.ts';
import { requireApproval } from '../approval/approvals.ts';
import { markRepaired } from '../background/runs.ts';
import { readProject } from '../config/read.ts';
import { type Command, HOOK_TYPES, hookTypeOf, keepCommands, type Pipeline, splitHookName } from '../config/schema.ts';
import { runnableSetupTask } from '../config/setup-task.ts';
import { SETUP_TASK } from '../config/taskfile.ts';
import { commandFailure, type HookJob, runPipeline } from '../run/pipeline.ts';
import { previewJob } from '../run/preview.ts';
import type { Streams } from '../run/start-command.ts';
import { variablesFor } from '../run/variables.ts';
import { collectHooks } from './collect.ts';
import { hookJob, startDetached } from './hooks.ts';
import { bindArguments, type RunArguments } from './named-values.ts';

interface RunRequest extends RunArguments {
  /** An alias, a hook, or `<hook>:<name>` for one of its commands. */
  name: string;
  /** Narrows a hook to these commands. `user:` or `project:` before a name, or alone, picks whose they are. */
  only?: string[];
  worktrees: readonly Worktree[];
  streams: Streams;
  dryRun: boolean;
  inBackground?: boolean;
}

/** Runs a hook or an alias in each worktree in turn. A failure in one worktree does not stop the others. */
export async function runHookOrAlias(context: Context, request: RunRequest): Promise<RunResult> {
  const { name, worktrees, dryRun } = request;
  const work: { worktree: Worktree; job: HookJob }[] = [];
  for (const worktree of worktrees) {
    const job = await jobFor(context, request, worktree);
    work.push({ worktree, job: { ...job, variables: { ...job.variables, ...bindArguments(job.steps, request) } } });
  }
  const commands = work.flatMap(({ job }) => job.steps.flat());
  if (!dryRun) await requireApproval(context, commands);
  if (commands.length === 0) context.report.info(`No ${strong(name)} hook is configured`);

  const runs: RunResult['runs'] = [];
  for (const { worktree, job } of work) {
    const run = { branch: worktree.branch ?? null, path: worktree.path };
    if (worktrees.length > 1 && job.steps.length > 0) context.report.info(`In ${strong(nameOf(worktree))}`);
    try {
      // The preview also finds a mistake in a later step's template before the first step runs.
      const preview = await previewJob(context, job);
      if (dryRun) runs.push({ ...run, status: 0, commands: preview });
      else runs.push({ ...run, status: await runJob(context, request, worktree, job) });
    } catch (error) {
      if (worktrees.length === 1) throw error;
      const { message, hint } = tolerate(error);
      context.report.warn(message, hint);
      runs.push({ ...run, status: 1 });
    }
  }
  return { name, runs };
}

async function runJob(context: Context, request: RunRequest, worktree: Worktree, job: HookJob): Promise<number> {
  const name = hookTypeOf(request.name) ?? request.name;
  if (request.inBackground) {
    if (job.steps.length > 0) startDetached(context, name, job);
    return 0;
  }
  const outcome = await runPipeline(context, job, request.streams);
  if (outcome.kind === 'failed') {
    context.report.warn(commandFailure(outcome, '').message);
    return outcome.status;
  }
  if (!request.only?.length) markRepaired(worktree, name);
  if (job.steps.flat().some(({ use }) => use === 'taskfile')) markRepaired(worktree, SETUP_TASK);
  return 0;
}

async function jobFor(context: Context, { name, only = [] }: RunRequest, worktree: Worktree): Promise<HookJob> {
  const [hook, command] = splitHookName(name);
  const type = hookTypeOf(hook);
  if (type) {
    const steps = await hookSteps(context, type, command === undefined ? only : [command], worktree);
    return hookJob(context, type, worktree, steps, worktree.path);
  }
  const { aliases } = await readProject(context);
  const steps = aliases.get(name);
  if (!steps) throw unknownName(name, [...aliases.keys()]);
  const variables = { ...(await variablesFor(context, worktree)), hook_type: 'alias', hook_name: name };
  return { steps, cwd: worktree.path, variables };
}

async function hookSteps(context: Context, type: HookType, only: string[], worktree: Worktree): Promise<Pipeline> {
  const { branch } = worktree;
  const target = type === 'pre-merge' ? await baseOf(context.repo, branch) : undefined;
  const steps = (await collectHooks(context, [type], { branch, target })).get(type) ?? [];
  if (only.length === 0) {
    const task = type === 'post-start' && runnableSetupTask(context, worktree.path, steps);
    // The Taskfile's task goes first, because the hook may end by starting a server that never exits.
    return task ? [[task], ...steps] : steps;
  }
  const unknown = only.find((name) => !name.endsWith(':') && !steps.flat().some((command) => answersTo(command, name)));
  if (unknown === undefined) return keepCommands(steps, (command) => only.some((name) => answersTo(command, name)));
  throw unknownName(
    `${type}:${unknown}`,
    steps.flat().flatMap(({ name }) => (name ? `${type}:${name}` : [])),
  );
}

function answersTo({ name, file }: Command, asked: string): boolean {
  const owner = file === undefined ? 'user:' : 'project:';
  return asked === owner || (name !== undefined && (asked === name || asked === owner + name));
}

function unknownName(name: string, others: readonly string[]): Failure {
  const near = nearNames(name, [...others, ...HOOK_TYPES]);
  const hint = near.length > 0 ? `Did you mean ${listed(near)}?` : 'To see what is configured, run git worktree-run';
  return new Failure('unknown_name', `There is no hook or alias ${strong(name)}`, { hint });
}
