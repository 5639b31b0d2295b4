import type { CopyResult } from '../../api/project.ts';
import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { statOf } from '../../core/files.ts';
import { randomId } from '../../core/ids.ts';
import { listed, plural, strong } from '../../core/text.ts';
import { excludePaths } from '../../git/index/exclude.ts';
import { listIgnored, listTracked, notIgnored } from '../../git/index/ignored.ts';
import { nameOf, type Worktree } from '../../git/worktrees/worktrees.ts';
import { checkoutStatePath } from '../../state/store.ts';
import { readProject } from '../config/read.ts';
import { type Destination, planCopy } from './copy-plan.ts';
import { type FileSearch, findFiles } from './find-files.ts';
import { compilePatterns, INCLUDE_FILE, readExceptions, readIncludes } from './worktreeinclude.ts';
import { copyFiles } from './write-copies.ts';

interface CopyRequest extends Pick<FileSearch, 'from' | 'ignored' | 'include'>, Pick<Destination, 'mayReplace'> {
  /** Excludes further paths, on top of those that the project excludes. */
  isExcluded?: FileSearch['isExcluded'];
  /** No warning is given for a link that stands in a directory's place, because a hook or `.worktree-links` made it. */
  expectsObstacles?: boolean;
  dryRun?: boolean;
}

interface CopyOptions {
  /**
   * Which ignored files to copy. `listed` means those that `.worktreeinclude` lists, and the words after it say what is
   * copied if that file does not exist.
   */
  scope: 'everything' | 'listed or everything' | 'listed or nothing';
  force?: boolean;
  dryRun?: boolean;
}

/** Copies one worktree's ignored files into another. */
export async function copyIgnored(
  context: Context,
  from: Worktree,
  to: Worktree,
  { scope, force, dryRun }: CopyOptions,
): Promise<CopyResult> {
  const { repo, report } = context;
  const nothing = { from: from.path, path: to.path, copied: 0, kept: 0, entries: [], skipped: [] };
  if (from.path === to.path) {
    report.info(`Nothing to copy: ${strong(nameOf(to))} is the source; --from names another`);
    return nothing;
  }
  const include = scope === 'everything' ? undefined : readIncludes(from.path);
  if (!include && scope === 'listed or nothing') {
    report.info(`Nothing to copy: ${strong(nameOf(from))} has no ${INCLUDE_FILE}`);
    return nothing;
  }
  const [ignored, tracked] = await Promise.all([listIgnored(repo.at(from)), force ? listTracked(repo.at(to)) : []]);
  const protectedFiles = new Set(tracked);
  const mayReplace = force ? (path: string) => !protectedFiles.has(path) : undefined;
  const result = await copyPaths(context, to, { from: from.path, ignored, include, mayReplace, dryRun });
  const kept =
    result.kept > 0 ? `; kept ${plural(result.kept, 'file')} that ${result.kept === 1 ? 'was' : 'were'} there` : '';
  const summary = `${strong(plural(result.copied, 'file'))} from ${nameOf(from)}${kept}`;
  if (dryRun) report.info(`Would copy ${summary}`);
  else report.done(`Copied ${summary}`);
  return result;
}

/** The worktree that copies come from unless the user names another. */
export async function defaultSource({ repo }: Context): Promise<Worktree> {
  const primary = await repo.primaryWorktree();
  if (primary) return primary;
  throw new Failure('no_worktree', 'The default branch has no worktree to copy from', {
    hint: 'Name another with --from <branch>',
  });
}

/** Copies what the project does not exclude, and makes sure that no copy can be staged. */
export async function copyPaths(context: Context, to: Worktree, request: CopyRequest): Promise<CopyResult> {
  const { repo, report, host } = context;
  const { from, mayReplace, dryRun } = request;
  const worktrees = new Set(repo.worktreePaths());
  const exclusions = [(await readProject(context)).copyExclude, readExceptions(from), readExceptions(to.path)];
  const excluded = compilePatterns(exclusions.flat());
  const isExcluded = (path: string): boolean =>
    excluded.matches(path) || worktrees.has(`${from}/${path}`.replace(/\/$/, '')) || !!request.isExcluded?.(path);
  const found = findFiles({ ...request, isExcluded });
  const planned = planCopy(found.files, { to: to.path, worktrees, mayReplace });
  const plan = request.expectsObstacles ? { ...planned, skipped: [] } : planned;
  const entries = [...new Set(plan.files.map(({ entry }) => entry))];
  if (!dryRun) await keepOutOfCommits(context, to, entries);

  const backups = checkoutStatePath(to, 'replaced', randomId());
  const done = dryRun
    ? { ...plan, copied: plan.files.length }
    : await report.during('Copying ignored files', (progress) =>
        copyFiles(plan, { from, to: to.path, backups }, host.signal, progress),
      );
  const { copied, kept } = done;
  const skipped = [...found.skipped, ...done.skipped];
  if (skipped.length > 0)
    report.warn(`Skipped ${listed(skipped.map(({ path, reason }) => `${strong(path)} (${reason})`))}`);
  const replaced = statOf(backups) && backups;
  if (replaced) report.info(`The files that were replaced are in ${strong(replaced)}`);
  return { from, path: to.path, copied, kept, entries, skipped, replaced };
}

/**
 * Keeps copied files from being staged. The branch's ignore rules may be older than the source's, and a merge commits
 * every file that is not ignored.
 */
export async function keepOutOfCommits({ repo, report }: Context, worktree: Worktree, paths: string[]): Promise<void> {
  const exposed = paths.length > 0 ? await notIgnored(repo.at(worktree), paths) : [];
  if (exposed.length === 0) return;
  excludePaths(repo.commonDir, exposed);
  report.info(`Added ${strong(listed(exposed))} to info/exclude, as ${nameOf(worktree)} would not ignore it`);
}
