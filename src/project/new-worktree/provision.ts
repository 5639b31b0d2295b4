import { isAbsolute, join } from 'node:path';
import type { Context } from '../../context/context.ts';
import { tolerate } from '../../core/failure.ts';
import { statOf } from '../../core/files.ts';
import { listed, shellQuote, strong } from '../../core/text.ts';
import { listIgnored } from '../../git/index/ignored.ts';
import { fillSubmodules } from '../../git/submodules/fill.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import type { EnvSetting } from '../config/schema.ts';
import { isLocalFile, isToolRecord } from '../ignored-files/copied-by-default.ts';
import { copyPaths } from '../ignored-files/copy-ignored.ts';
import { linkShared } from '../ignored-files/worktree-links.ts';
import { readIncludes } from '../ignored-files/worktreeinclude.ts';
import { allocatePort, findFreeBlock } from '../ports.ts';
import { claimWorktreeName } from '../worktree-name.ts';
import { COPY_EARLY, isCopiedEarly, type ProvisionPlan, planProvisioning } from './copy-order.ts';
import { applyEnvTable } from './env-table.ts';

const NO_PLAN: ProvisionPlan = { hasPreStart: false, heldBack: { 'pre-start': [], 'post-start': [] }, env: [] };

/** The worktree that files are copied from, with its ignored paths. */
interface SourceWorktree {
  path: string;
  ignored: string[];
}

/**
 * Call this before the checkout, so that the search for files and ports overlaps the checkout. The returned function
 * gives the new worktree what a checkout lacks: ports, submodules, links and local files. A failed part is a warning.
 * `planned` is absent where no start hook will run.
 */
export function beginProvisioning(context: Context, planned?: ProvisionPlan): (worktree: Worktree) => Promise<void> {
  const finding = findSourceWorktree(context);
  // Probing ports keeps this process busy, so git's search for ignored files is started first.
  const freePort = finding.then(() => findFreeBlock(context)).catch(() => undefined);

  return async (worktree) => {
    const plan = planned ?? (await orWarn(context, () => planProvisioning(context, new Map()))) ?? NO_PLAN;
    await orWarn(context, () => claimWorktreeName(context.repo, worktree));
    await allocatePort(context, worktree, await freePort);
    const source = await orWarn(context, () => finding);
    await orWarn(context, () => initialiseSubmodules(context, source?.path ?? worktree.path, worktree));
    if (source && source.path !== worktree.path) {
      await orWarn(context, () => linkShared(context, source.path, worktree.path));
      await orWarn(context, () => copyEarlyFiles(context, source, worktree, plan));
      warnOfMissingGitHooks(context, source.path, worktree);
    }
    await setEnvKeys(context, worktree, plan.env, { isLastPass: !plan.hasPreStart && !plan.lateCopy });
  };
}

/**
 * Copies the local files that the start hooks have not made, and sets the keys of the `[env]` table for the last time.
 */
export async function fillInLocalFiles(context: Context, worktree: Worktree, env: EnvSetting[]): Promise<void> {
  await copyMissingLocalFiles(context, worktree, () => true);
  await setEnvKeys(context, worktree, env, { isLastPass: true });
}

export function copyMissingLocalFiles(
  context: Context,
  to: Worktree,
  isWanted: (path: string) => boolean,
): Promise<void> {
  return orWarn(context, async () => {
    const source = await findSourceWorktree(context);
    if (!source || source.path === to.path) return;
    const ignored = source.ignored.filter((path) => isLocalFile(path) && isWanted(path));
    reportCopied(context, await copyLocalFiles(context, { ...source, ignored }, to));
  });
}

/** As `applyEnvTable`, but a failure is a warning. */
export const setEnvKeys: typeof applyEnvTable = (context, ...rest) =>
  orWarn(context, () => applyEnvTable(context, ...rest));

async function orWarn<T>({ report }: Context, work: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    const { message, hint } = tolerate(error);
    report.warn(`The worktree is not fully set up: ${message}`, hint);
    return undefined;
  }
}

async function findSourceWorktree({ repo }: Context): Promise<SourceWorktree | undefined> {
  const worktree = (await repo.primaryWorktree()) ?? (await repo.currentWorktree());
  return worktree && { path: worktree.path, ignored: await listIgnored(repo.at(worktree)) };
}

async function copyEarlyFiles(
  context: Context,
  source: SourceWorktree,
  to: Worktree,
  plan: ProvisionPlan,
): Promise<void> {
  const { path: from, ignored } = source;
  const include = readIncludes(from);
  const included = include ? (await copyPaths(context, to, { from, ignored, include })).entries : [];
  const early = ignored.filter((path) => isCopiedEarly(plan, path));
  reportCopied(context, [...included, ...(await copyLocalFiles(context, { path: from, ignored: early }, to))]);

  if (plan.lateCopy?.hook !== 'post-start') return;
  const waiting = ignored.filter((path) => isLocalFile(path) && !statOf(join(to.path, path)));
  if (waiting.length === 0) return;
  context.report.info(`${strong(listed(waiting))} will be copied when post-start has ended, unless it makes them`);
  context.report.hint(`If it does not end, or needs them, run ${COPY_EARLY}`);
}

async function copyLocalFiles(context: Context, { path, ignored }: SourceWorktree, to: Worktree): Promise<string[]> {
  if (ignored.length === 0) return [];
  const request = { from: path, ignored, isExcluded: isToolRecord, expectsObstacles: true };
  return (await copyPaths(context, to, request)).entries;
}

function reportCopied({ report }: Context, entries: readonly string[]): void {
  if (entries.length > 0) report.done(`Copied ${strong(listed([...new Set(entries)]))}`);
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
