import type { HookType } from '../../api/project.ts';
import type { Context } from '../../context/context.ts';
import type { Failure } from '../../core/failure.ts';
import { listed, shellQuote, strong } from '../../core/text.ts';
import { gitDirOf } from '../../git/discovery.ts';
import { APPROVAL_HINT, notApproved, seekApproval } from '../approval/approvals.ts';
import { startInBackground } from '../background/runs.ts';
import { keepCommands, type Pipeline } from '../config/schema.ts';
import { commandFailure, type FailedCommand, type HookJob, runPipeline } from '../run/pipeline.ts';
import { previewJob } from '../run/preview.ts';
import { commitVariables, type HookScope, hookVariables, variablesFor } from '../run/variables.ts';
import { collectHooks } from './collect.ts';

/** Hooks that can stop an operation, and so must never be skipped in silence. */
const GATES: readonly HookType[] = ['pre-commit', 'pre-merge', 'pre-remove'];

/** The approved commands of one operation. Nothing that happens to the project's files afterwards changes them. */
export interface Hooks {
  has(type: HookType): boolean;
  /** The commands with their variables filled in, so that two operations can tell whether they run the same ones. */
  scripts(type: HookType): string[];
  /**
   * A `pre-` hook blocks, and throws if it fails. A `post-` hook is started in the background. `commit` is the last tip
   * of a branch that may have been deleted.
   */
  run(type: HookType, cwd: string, commit?: string): Promise<void>;
}

export const NO_HOOKS: Hooks = { has: () => false, scripts: () => [], run: async () => {} };

/** Adds what creating a worktree needs in order to copy files between the steps of a hook. */
interface PreparedHooks extends Hooks {
  pipelines: ReadonlyMap<HookType, Pipeline>;
  jobFor(type: HookType, cwd: string): Promise<HookJob | undefined>;
}

/** Reads, approves, checks and freezes the hooks of an operation. Call this before anything changes. */
export async function prepareHooks(
  context: Context,
  types: readonly HookType[],
  scope: HookScope,
): Promise<PreparedHooks> {
  const collected = await collectHooks(context, context.hooks ? types : [], scope);
  const pipelines = await withoutRefused(context, collected, scope);
  const previews = new Map<HookType, { job: HookJob; scripts: string[] }>();
  for (const [type, steps] of pipelines) {
    const job = await hookJob(context, type, scope, steps, scope.path);
    // A plugin's preview is only its name, so the texts are added to tell two versions of a plugin apart.
    previews.set(type, {
      job,
      scripts: [...(await previewJob(context, job)), ...steps.flat().map(({ text }) => text)],
    });
  }

  const jobFor = async (type: HookType, cwd: string, commit?: string): Promise<HookJob | undefined> => {
    const earlier = previews.get(type)?.job;
    if (!earlier) return undefined;
    const job = await hookJob(context, type, scope, earlier.steps, cwd);
    // Once the worktree or the branch is gone, its variables keep the values that they had when the hooks were
    // prepared.
    const gone = Object.entries(earlier.variables).filter(([name]) => job.variables[name] === undefined);
    const vars = { ...earlier.variables.vars, ...job.variables.vars };
    return {
      ...job,
      variables: { ...job.variables, ...Object.fromEntries(gone), ...(commit && commitVariables(commit)), vars },
    };
  };
  const run: Hooks['run'] = async (type, cwd, commit) => {
    const job = await jobFor(type, cwd, commit);
    if (!job) return;
    if (type.startsWith('post-')) return startDetached(context, type, job);
    const outcome = await runPipeline(context, job);
    if (outcome.kind === 'failed') throw hookFailure(type, job, outcome);
  };
  return {
    has: (type) => pipelines.has(type),
    scripts: (type) => previews.get(type)?.scripts ?? [],
    run,
    pipelines,
    jobFor,
  };
}

export async function hookJob(
  context: Context,
  type: HookType,
  scope: HookScope,
  steps: Pipeline,
  cwd: string,
): Promise<HookJob> {
  return {
    steps,
    cwd,
    variables: Object.assign(await variablesFor(context, scope), await hookVariables(context, type, scope)),
  };
}

/** A hook's steps depend on each other, so one refused command drops all the project's steps of that hook. */
async function withoutRefused(
  context: Context,
  pipelines: ReadonlyMap<HookType, Pipeline>,
  { path }: HookScope,
): Promise<Map<HookType, Pipeline>> {
  const refused = await seekApproval(context, [...pipelines.values()].flat(2));
  const refusedIn = (type: HookType) =>
    (pipelines.get(type) ?? []).flat().filter((command) => refused.includes(command));
  const gates = GATES.flatMap(refusedIn);
  if (gates.length > 0) {
    // Run from another worktree, `git worktree-trust` would not see the branch's own `pre-merge` checks.
    const isAway = refusedIn('pre-merge').length > 0 && path !== context.repo.currentPath;
    const there = isAway && gitDirOf(path) ? ` && git -C ${shellQuote(path)} worktree-trust` : '';
    throw notApproved(gates, `To go on without hooks, add --no-hooks. ${APPROVAL_HINT}${there}`);
  }

  const skipped = [...pipelines.keys()].filter((type) => refusedIn(type).length > 0);
  if (skipped.length > 0)
    context.report.warn(`Skipping the project's ${strong(listed(skipped))}: not approved`, APPROVAL_HINT);
  const allowed = new Map<HookType, Pipeline>();
  for (const [type, steps] of pipelines) {
    const kept = skipped.includes(type) ? keepCommands(steps, ({ file }) => file === undefined) : steps;
    if (kept.length > 0) allowed.set(type, kept);
  }
  return allowed;
}

export function hookFailure(type: HookType, { cwd }: HookJob, failed: FailedCommand): Failure {
  const runHook = `git -C ${shellQuote(cwd)} worktree-run`;
  const hint =
    type === 'pre-start'
      ? `The worktree is kept. Fix the cause, then run ${runHook} pre-start && ${runHook} post-start`
      : 'Fix the cause and run the same command again, or to go on without hooks, add --no-hooks';
  return commandFailure(failed, hint);
}

export function startDetached({ host, repo, report }: Context, name: string, job: HookJob): void {
  const log = startInBackground(host, { gitDir: gitDirOf(job.cwd) ?? repo.commonDir }, name, job);
  report.info(`Started ${strong(name)} in the background; its log is ${log}`);
}
