import type { HookType } from '../../api/project.ts';
import type { Context } from '../../context/context.ts';
import { listed, shellQuote, strong } from '../../core/text.ts';
import { gitDirOf } from '../../git/discovery.ts';
import { APPROVAL_HINT, notApproved, seekApproval } from '../approval/approvals.ts';
import { type Command, labelOf, type Pipeline } from '../config/schema.ts';
import { runnableSetupTask, SETUP_TASK } from '../config/taskfile.ts';
import { collectHooks } from './collect.ts';
import type { Job } from './pipeline.ts';
import type { Facts, Subject } from './variables.ts';

/** Hooks that guard something, and so must never be passed over in silence. */
const GATES: readonly HookType[] = ['pre-commit', 'pre-merge', 'pre-remove'];

/** The approved commands of one operation. Nothing that happens to the project's files afterwards changes them. */
export interface Hooks {
  has(type: HookType): boolean;
  /** The commands with their variables filled in, by which two operations can tell that they would run the same. */
  scripts(type: HookType): string[];
  /** A `pre-` hook blocks, and throws if it fails. A `post-` hook is started in the background. */
  run(type: HookType, cwd: string): Promise<void>;
}

export const NO_HOOKS: Hooks = { has: () => false, scripts: () => [], run: async () => {} };

/** Reads, approves, checks and freezes the hooks of an operation. Call it before anything changes. */
export async function prepareHooks(context: Context, types: readonly HookType[], subject: Subject): Promise<Hooks> {
  if (!context.hooks) return NO_HOOKS;
  const pipelines = await withoutRefused(context, await collectHooks(context, types, subject), subject);
  const frozen = new Map<HookType, Facts>();
  const scripts = new Map<HookType, string[]>();
  for (const [type, steps] of pipelines) {
    const job = await hookJob(context, type, subject, steps, subject.path);
    const rendered = await (await import('./pipeline.ts')).previewJob(context, job);
    // A plugin is rendered as its name alone.
    scripts.set(type, [...rendered, ...steps.flat().map(({ text }) => text)]);
    frozen.set(type, job.facts);
  }

  const run = async (type: HookType, cwd: string): Promise<void> => {
    const steps = pipelines.get(type);
    if (steps) {
      const job = await hookJob(context, type, subject, steps, cwd);
      // What has gone with the worktree or the branch is still known from before.
      const gone = Object.entries(frozen.get(type) ?? {}).filter(([name]) => job.facts[name] === undefined);
      Object.assign(job.facts, Object.fromEntries(gone), { vars: { ...frozen.get(type)?.vars, ...job.facts.vars } });
      await (type.startsWith('pre-') ? runBlocking(context, type, job) : runDetached(context, type, job));
    }
    // The Taskfile that counts is the new worktree's own, which cannot be read any earlier.
    const task = type === 'post-start' && types.includes(type) && (await approvedSetupTask(context, cwd, steps));
    if (task) await runDetached(context, SETUP_TASK, await hookJob(context, type, subject, [[task]], cwd));
  };
  return {
    has: (type) => pipelines.has(type) || (type === 'post-start' && types.includes(type)),
    scripts: (type) => scripts.get(type) ?? [],
    run,
  };
}

export async function hookJob(
  context: Context,
  type: HookType,
  subject: Subject,
  steps: Pipeline,
  cwd: string,
): Promise<Job> {
  const { factsOf, hookFacts } = await import('./variables.ts');
  return { steps, cwd, facts: Object.assign(await factsOf(context, subject), await hookFacts(context, type, subject)) };
}

async function approvedSetupTask(
  context: Context,
  directory: string,
  steps: Pipeline = [],
): Promise<Command | undefined> {
  const task = await runnableSetupTask(context, directory, steps);
  if (!task || (await seekApproval(context, [task])).length === 0) return task;
  const hint = 'In the new worktree, run git worktree-trust, then git worktree-run post-start';
  context.report.warn(`Skipped ${strong(labelOf(task))}, as ${task.file} is not approved`, hint);
  return undefined;
}

/** Steps depend on each other, so one that is refused takes all the project's steps of that hook with it. */
async function withoutRefused(
  context: Context,
  pipelines: Map<HookType, Pipeline>,
  { path }: Subject,
): Promise<Map<HookType, Pipeline>> {
  const refused = await seekApproval(context, [...pipelines.values()].flat(2));
  const refusedIn = (type: HookType) =>
    (pipelines.get(type) ?? []).flat().filter((command) => refused.includes(command));
  const gates = GATES.flatMap(refusedIn);
  if (gates.length > 0) {
    // From here, git worktree-trust does not see the gate that a branch brings with it.
    const isAway = refusedIn('pre-merge').length > 0 && path !== (await context.repo.currentWorktree())?.path;
    const hint = isAway && gitDirOf(path) ? APPROVAL_HINT.replace(',', () => ` here and in ${path},`) : APPROVAL_HINT;
    throw notApproved(gates, `${hint}; --no-hooks goes on without it`);
  }

  const skipped = [...pipelines.keys()].filter((type) => refusedIn(type).length > 0);
  for (const type of skipped) {
    const personal = (pipelines.get(type) ?? []).filter((step) => step.every(({ file }) => file === undefined));
    if (personal.length > 0) pipelines.set(type, personal);
    else pipelines.delete(type);
  }
  if (skipped.length > 0)
    context.report.warn(`Skipping the project's ${strong(listed(skipped))}: not approved`, APPROVAL_HINT);
  return pipelines;
}

async function runBlocking(context: Context, type: HookType, job: Job): Promise<void> {
  const { commandFailure, runPipeline } = await import('./pipeline.ts');
  const failed = await runPipeline(context, job);
  if (!failed) return;
  const hint =
    type === 'pre-start'
      ? `The worktree is kept. Fix the cause, then run git -C ${shellQuote(job.cwd)} worktree-run pre-start, and the same for post-start`
      : 'Fix the cause, then run the same command again; --no-hooks goes on without it';
  throw commandFailure(failed, hint);
}

async function runDetached({ host, repo, report }: Context, name: string, job: Job): Promise<void> {
  const { startInBackground } = await import('./background.ts');
  const log = startInBackground(host, { gitDir: gitDirOf(job.cwd) ?? repo.commonDir }, name, job);
  report.info(`Started ${strong(name)} in the background; its log is ${log}`);
}
