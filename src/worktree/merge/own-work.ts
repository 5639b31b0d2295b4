// Makes sure that only the branch's own work lands. Commits are judged before a squash or a rebase hides where they
// came from.
import { Failure } from '../../core/failure.ts';
import { listed, plural, shellQuote, strong } from '../../core/text.ts';
import { isAncestor } from '../../git/history/ancestry.ts';
import { type CommitRange, subjectsBetween } from '../../git/history/ranges.ts';
import { sharedCommits } from '../../git/history/shared-commits.ts';
import { filesGainingMarkers } from '../../git/index/conflict-markers.ts';
import { unexplainedPaths } from '../../git/rebase/unexplained-paths.ts';
import { listRefs } from '../../git/refs/list-refs.ts';
import { isLongLived } from '../../git/refs/long-lived.ts';
import type { Git, Sha } from '../../git/run.ts';
import { isRegistered, type PointerChange, pointerChanges, submoduleAt } from '../../git/submodules/pointers.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { readRecord } from '../../state/records.ts';
import { ancestorsOf } from '../branch/stack.ts';
import { refuseDroppedCommits } from '../remote/dropped-commits.ts';
import type { Merge } from './running-merge.ts';

/**
 * Warns of commits that would land but were not made for this branch. Commits of a long-lived branch are refused,
 * unless `--into` or `--force` was given.
 */
export async function guardForeignCommits({ context, plan }: Merge, start: Sha, tip: Sha): Promise<void> {
  if (start === tip) return;
  const { repo, report } = context;
  const { branch, target, choices } = plan;
  if (!choices.force) await refuseDroppedCommits(repo, plan, { start, tip });
  const nameOf = (ref: string): string => ref.replace(/^refs\/(heads|remotes\/[^/]+)\//, '');
  // The branch's own remote copies and the branches that are built on it hold its commits as a matter of course.
  const isOther = (name: string): boolean => ![name, ...ancestorsOf(repo, name)].includes(branch) && name !== target;
  const { holders, subjects } = await sharedCommits(repo.git, branch, { start, tip }, (ref) => isOther(nameOf(ref)));
  if (subjects.length > 0) {
    const names = [...new Set(holders.map(nameOf))];
    const base = names.find(isLongLived);
    const commits = `${plural(subjects.length, 'commit')} of ${strong(base ?? listed(names, 3))}`;
    const message = `${strong(branch)} brings ${commits} to ${target}: ${listed(subjects, 3)}`;
    if (!base || choices.into || choices.force) return report.warn(message);
    const merge = `git worktree-merge ${shellQuote(branch)} --into`;
    const hint = `To land on ${base}, run ${merge} ${shellQuote(base)}, and to land them all, ${merge} ${shellQuote(target)}`;
    throw new Failure('foreign_changes', `${message}. Nothing has landed`, { hint });
  }

  // Commits that were reset off the target after the branch began on them would land again, so warn of them.
  const { forkPoint = start } = readRecord(repo, branch) ?? {};
  const earlier = forkPoint === start ? [] : await subjectsBetween(repo.git, start, forkPoint).catch(() => []);
  const landing = earlier.length > 0 ? await subjectsBetween(repo.git, start, tip) : [];
  const dropped = earlier.filter((subject) => landing.includes(subject));
  if (dropped.length === 0) return;
  const commits = plural(dropped.length, 'commit');
  report.warn(`${strong(branch)} brings ${commits} that it started from and ${target} lacks: ${listed(dropped, 3)}`);
}

/** Refuses commits that hold conflict markers, or a gitlink to a repository that exists only in the worktree. */
export async function guardContents({ context, plan }: Merge, worktree: Worktree, start: Sha, tip: Sha): Promise<void> {
  if (start === tip) return;
  const git = context.repo.at(worktree);
  const pointers = pointerChanges(git, start, tip);
  const [marked, [repository], rewound] = await Promise.all([
    plan.choices.force ? [] : filesGainingMarkers(git, start, tip),
    pointers.then((changes) => repositoriesOnlyHere(git, changes, tip)),
    pointers.then((changes) => rewoundSubmodules(git, changes)),
  ]);
  if (repository !== undefined) {
    const message = `${strong(repository)} is a repository that exists only in ${worktree.path}, and only a pointer to it is committed, so nothing has landed`;
    const unstage = `git -C ${shellQuote(worktree.path)} rm --cached -- ${shellQuote(repository)}`;
    const hint = `Push it somewhere and add it as a submodule, or to land its files, move its .git away and run ${unstage}`;
    throw new Failure('nested_repository', message, { hint, files: [repository] });
  }
  if (marked.length > 0) {
    const message = `Conflict markers were committed in ${strong(listed(marked))}, so nothing has landed`;
    const hint = `Take them out in ${shellQuote(worktree.path)} and run the same command again, or add --force`;
    throw new Failure('unresolved_conflicts', message, { hint, files: marked });
  }
  if (rewound.length > 0) {
    const message = `${strong(plan.branch)} moves the submodule ${strong(listed(rewound))} to a commit that lacks its last update`;
    context.report.warn(message, 'If a stale checkout was committed by mistake, run git worktree-undo afterwards');
  }
}

/** Refuses a rebase whose result changes a path that the branch's commits did not, as a git hook can bring about. */
export async function guardRebased(
  git: Git,
  branch: string,
  original: CommitRange,
  rebased: CommitRange,
): Promise<void> {
  const files = await unexplainedPaths(git, original, rebased);
  if (files.length === 0) return;
  const message = `After its rebase, ${strong(branch)} changed ${strong(listed(files))}, which its own commits do not, so nothing has landed`;
  const hint = 'Look for a git hook or a merge driver that does this. To land it anyway, add --force';
  throw new Failure('foreign_changes', message, { hint, files });
}

async function repositoriesOnlyHere(git: Git, changes: readonly PointerChange[], tip: Sha): Promise<string[]> {
  const found: string[] = [];
  for (const { path, from } of changes) {
    const submodule = from ? undefined : submoduleAt(git, path);
    if (!submodule) continue;
    const hasRemote = (await listRefs(submodule, 'refs/remotes/')).size > 0;
    if (!hasRemote || !(await isRegistered(git, tip, path))) found.push(path);
  }
  return found;
}

async function rewoundSubmodules(git: Git, changes: readonly PointerChange[]): Promise<string[]> {
  const found: string[] = [];
  for (const { path, from, to } of changes) {
    const submodule = submoduleAt(git, path);
    // A stale checkout may lack the commit `from`. Git then fails, and the submodule counts as rewound.
    if (submodule && from && to && !(await isAncestor(submodule, from, to).catch(() => false))) found.push(path);
  }
  return found;
}
