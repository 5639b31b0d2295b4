// Which commands a hook consists of.
import type { HookType } from '../../api/project.ts';
import type { Context } from '../../context/context.ts';
import { tolerate } from '../../core/failure.ts';
import { silentReporter } from '../../core/reporter.ts';
import { strong } from '../../core/text.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { unapproved } from '../approval/approvals.ts';
import { personalHook } from '../config/personal.ts';
import { branchFiles, checkoutFiles, commitFiles, currentFiles, type ProjectFiles } from '../config/project-files.ts';
import { readProject, readProjectFrom } from '../config/read.ts';
import { type Command, keepCommands, type Pipeline, type Project } from '../config/schema.ts';
import { mayServe } from '../plugins/exports.ts';
import { existingPlugins, readPlugins } from '../plugins/plugins.ts';

interface MergeSides {
  branch?: string;
  target?: string;
}

/**
 * The steps of each hook that has any, in this order: personal hooks, plugins, the project's commands, and for
 * `pre-merge` the checks of both branches.
 */
export async function collectHooks(
  context: Context,
  types: readonly HookType[],
  sides: MergeSides,
): Promise<Map<HookType, Pipeline>> {
  const { repo } = context;
  if (types.length === 0) return new Map();
  const project = await readProject(context);
  const plugins = project.plugins.length > 0 ? await readPlugins(await currentFiles(repo), project) : [];
  const pipelines = new Map<HookType, Pipeline>();
  for (const type of types) {
    const own = projectSteps(project, plugins, type);
    const all = type === 'pre-merge' ? await withOtherChecks(context, own, sides) : own;
    const steps = [...personalHook(repo.config, type), ...all];
    if (steps.length > 0) pipelines.set(type, steps);
  }
  return pipelines;
}

function projectSteps(project: Project, plugins: readonly Command[], type: HookType): Pipeline {
  const serving = plugins.filter(({ text }) => mayServe(text, type));
  return [...serving.map((plugin) => [plugin]), ...(project.hooks[type] ?? [])];
}

/**
 * Adds the `pre-merge` checks of the target and of the branch, so that a branch cannot drop the target's checks, and a
 * merge that is typed in another worktree does not skip the branch's checks.
 */
async function withOtherChecks(context: Context, own: Pipeline, { branch, target }: MergeSides): Promise<Pipeline> {
  const { repo } = context;
  if (!target || target === branch) return own;
  const here = await repo.currentWorktree();
  const steps = [...own];
  const add = (more: Pipeline): unknown => steps.push(...without(more, steps));

  add(await checksIn(branchFiles(repo, target)));
  if (branch && branch !== here?.branch) {
    const worktree = await repo.worktreeOf(branch);
    add(await checksIn(worktree && !worktree.missing ? checkoutFiles(worktree.path) : branchFiles(repo, branch)));
  }
  for (const worktree of [await repo.primaryWorktree(), await repo.worktreeOf(target)])
    if (worktree && worktree.path !== here?.path) add(await uncommittedChecks(context, worktree, steps));
  return steps;
}

/** The checks that the user has written in a worktree and approved, but not committed yet. */
async function uncommittedChecks({ repo, report }: Context, worktree: Worktree, known: Pipeline): Promise<Pipeline> {
  try {
    const written = without(await checksIn(checkoutFiles(worktree.path)), known);
    const approved = keepCommands(written, (command) => unapproved(repo, [command]).length === 0);
    return approved.length > 0 ? without(approved, await checksIn(commitFiles(repo, worktree.head))) : [];
  } catch (error) {
    const { message, hint } = tolerate(error);
    report.warn(`Any ${strong('pre-merge')} check that is not committed was left out, as ${message}`, hint);
    return [];
  }
}

async function checksIn(files: ProjectFiles): Promise<Pipeline> {
  const project = await readProjectFrom({ report: silentReporter }, files);
  return projectSteps(project, await existingPlugins(files, project), 'pre-merge');
}

function without(steps: Pipeline, known: Pipeline): Pipeline {
  const texts = new Set(known.flat().map(({ text }) => text));
  return keepCommands(steps, ({ text }) => !texts.has(text));
}
