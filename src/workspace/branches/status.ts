import type { WorkspaceStatusResult, WorkspaceWorktree } from '../../api/workspace.ts';
import type { Invocation } from '../../context/context.ts';
import { mapInParallel } from '../../core/parallel.ts';
import { newestCommits } from '../../git/commits/summaries.ts';
import { aheadBehind } from '../../git/history/ahead-behind.ts';
import { readStatus } from '../../git/index/status.ts';
import { remoteName } from '../../git/remotes/remotes.ts';
import type { Repository } from '../../git/repository.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { tipOf } from '../../overview/last-own-commit.ts';
import { baseOf } from '../../state/records.ts';
import { forEachRepository, openRepository, repositoriesOf } from '../each-repository.ts';
import { requireWorkspace } from '../layout.ts';
import type { ManifestEntry } from '../manifest/manifest.ts';

const PARALLEL_REPOSITORIES = 4;

/** Every worktree of every repository, or those of one branch. */
export async function workspaceStatus(
  invocation: Invocation,
  { branch, mostCommits }: { branch?: string; mostCommits: number },
): Promise<WorkspaceStatusResult> {
  const root = requireWorkspace(invocation.host.cwd);
  const inspect = async (entry: ManifestEntry, invocation: Invocation): Promise<WorkspaceWorktree[]> => {
    const { repo } = await openRepository(invocation, root, entry);
    const worktrees = (await repo.worktrees()).filter((worktree) => !branch || worktree.branch === branch);
    return mapInParallel(worktrees, (worktree) => describe(entry.name, repo, worktree, mostCommits));
  };
  const entries = repositoriesOf(invocation, root);
  const { results, failures } = await forEachRepository(invocation, root, entries, inspect, PARALLEL_REPOSITORIES);
  return { root, worktrees: results.flat(), failures };
}

async function describe(
  name: string,
  repo: Repository,
  worktree: Worktree,
  mostCommits: number,
): Promise<WorkspaceWorktree> {
  const { branch, path, missing, isMain } = worktree;
  const head = await tipOf(repo, worktree);
  const { target, ref } = await comparedWith(repo, branch);
  const tip = ref === undefined ? undefined : await repo.refs.resolve(ref);
  const [{ length: changes }, counts, commits] = await Promise.all([
    missing ? [] : readStatus(repo.at(worktree), { untracked: 'all' }),
    head && tip ? aheadBehind(repo.git, head, tip) : { ahead: 0, behind: 0 },
    head ? newestCommits(repo.git, head, isMain ? undefined : tip, mostCommits) : [],
  ]);
  return { name, branch, path, state: stateOf(worktree, changes), changes, target, ...counts, commits };
}

function stateOf({ missing, paused }: Worktree, changes: number): WorkspaceWorktree['state'] {
  if (missing) return 'missing';
  return paused ?? (changes > 0 ? 'changed' : 'clean');
}

/** What a branch is compared with: its base or, for the default branch, its upstream. */
async function comparedWith(repo: Repository, branch: string | undefined): Promise<{ target?: string; ref?: string }> {
  const base = await baseOf(repo, branch);
  if (base !== branch) return { target: base, ref: `refs/heads/${base}` };
  const upstream = repo.config.upstream(base);
  return upstream ? { target: remoteName(upstream), ref: upstream.ref } : {};
}
