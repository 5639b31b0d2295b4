import { basename, isAbsolute, join } from 'node:path';
import type { Context } from '../context/context.ts';
import { tolerate } from '../core/failure.ts';
import { statOf } from '../core/files.ts';
import { listed, shellQuote, strong } from '../core/text.ts';
import { listIgnored } from '../git/index/ignored.ts';
import { fillSubmodules } from '../git/submodules/fill.ts';
import type { Worktree } from '../git/worktrees/worktrees.ts';
import { unapproved } from './approval/approvals.ts';
import { readProject } from './config/read.ts';
import type { Command } from './config/schema.ts';
import { linkShared } from './files/links.ts';
import { isLocalFile, isToolRecord } from './files/local-files.ts';
import { type Patterns, readIncludes } from './files/patterns.ts';
import { allocatePort, findFreeBlock } from './ports.ts';

/** What can be found out before the new worktree exists. */
interface Survey {
  /** The worktree that furnishings come from, with its ignored entries. */
  files: Promise<{ source: Worktree; ignored: string[] } | undefined>;
  freePort: Promise<number | undefined>;
}

/** Call this before the checkout and hand its result to `furnishWorktree`, so that the two overlap. */
export function surveyFurnishings(context: Context): Survey {
  const { repo } = context;
  const files = (async () => {
    const source = (await repo.primaryWorktree()) ?? (await repo.currentWorktree());
    return source && { source, ignored: await listIgnored(repo.at(source)) };
  })();
  // This search is our own work, so it waits until git has been given its.
  const freePort = files.then(() => findFreeBlock(context)).catch(() => undefined);
  return { files, freePort };
}

/** Gives a new worktree what a checkout lacks: ports, links, local files and submodules. A part that fails is a warning. */
export async function furnishWorktree(
  context: Context,
  worktree: Worktree,
  survey = surveyFurnishings(context),
): Promise<void> {
  const attempt = async <T>(work: () => T | Promise<T>): Promise<T | undefined> => {
    try {
      return await work();
    } catch (error) {
      const { message, hint } = tolerate(error);
      context.report.warn(`The worktree is not fully set up: ${message}`, hint);
      return undefined;
    }
  };
  await allocatePort(context, worktree, await survey.freePort);
  const found = await attempt(() => survey.files);
  const from = found?.source.path ?? worktree.path;
  await attempt(() => initialiseSubmodules(context, from, worktree));
  if (!found || from === worktree.path) return;
  await attempt(() => linkShared(context, from, worktree.path));
  await attempt(async () => copyLocalFiles(context, from, found.ignored, await readIncludes(from), worktree));
  warnOfMissingGitHooks(context, from, worktree);
}

async function copyLocalFiles(
  context: Context,
  from: string,
  ignored: string[],
  include: Patterns | undefined,
  worktree: Worktree,
): Promise<void> {
  const local = ignored.filter(isLocalFile);
  if (local.length === 0 && !include) return;
  // A hook's `ln -s` would fail if it found a copy in its way.
  const { hooks } = await readProject(context);
  const willRun = (commands: Command[]) =>
    context.hooks && (context.yes || unapproved(context.repo, commands).length === 0);
  const running = [hooks['pre-start'], hooks['post-start']].map((steps = []) => steps.flat()).filter(willRun);
  const lines = running.flat().flatMap(({ text }) => text.split('\n'));
  const linking = lines.filter((line) => /\bln\s+-s\s/.test(line)).flatMap((line) => line.split(/[\s"'/;]+/));
  const whole = local.filter((path) => !linking.includes(basename(path)));
  const { copyPaths } = await import('./files/copy-ignored.ts');
  const included = include && (await copyPaths(context, worktree, { from, ignored, include }));
  const rest = await copyPaths(context, worktree, { from, ignored: whole, isExcluded: isToolRecord });
  const entries = [...new Set([...(included?.entries ?? []), ...rest.entries])];
  if (entries.length > 0) context.report.done(`Copied ${strong(listed(entries))}`);
}

async function initialiseSubmodules({ repo, report }: Context, from: string, worktree: Worktree): Promise<void> {
  const unfilled = await report.during('Checking out submodules', () => fillSubmodules(repo.at(worktree), from));
  if (unfilled.length === 0) return;
  const hint = `To fetch what is missing, run git -C ${shellQuote(worktree.path)} submodule update --init --recursive`;
  report.warn(`No local clone could fill the submodule ${strong(listed(unfilled))}`, hint);
}

/** Husky points git at an untracked folder, and git says nothing when that is missing. */
function warnOfMissingGitHooks({ repo, report }: Context, from: string, worktree: Worktree): void {
  const folder = repo.config.get('core.hooksPath');
  if (!folder || isAbsolute(folder) || !statOf(join(from, folder)) || statOf(join(worktree.path, folder))) return;
  const hint = `Install the project's dependencies there, or list ${folder} in .worktreeinclude`;
  report.warn(`Git hooks will not run in this worktree until it has ${strong(folder)} (core.hooksPath)`, hint);
}
