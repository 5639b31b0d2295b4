// A linked worktree's submodules keep their commits under that worktree's git directory, and nowhere else.
import { join, relative } from 'node:path';
import { listDirectory, statOf } from '../../core/files.ts';
import type { Repository } from '../repository.ts';
import type { Git } from '../run.ts';

/** The git directories of a checkout's submodules, at any depth. */
export function submoduleGitDirs(gitDir: string): string[] {
  const below = (path: string): string[] => {
    if (statOf(join(path, 'HEAD'))?.isFile()) return [path, ...submoduleGitDirs(path)];
    return listDirectory(path).flatMap((name) => below(join(path, name)));
  };
  return below(join(gitDir, 'modules'));
}

/**
 * Copies the commits that no remote has into the main worktree's clone of each submodule. Returns the submodules that
 * have no such clone.
 */
export async function saveSubmoduleCommits(repo: Repository, gitDir: string): Promise<string[]> {
  // A store names its checkout, which may be gone.
  const at = (store: string): Git => repo.git.with({ GIT_DIR: store, GIT_WORK_TREE: store });
  const homeless = [];
  for (const store of submoduleGitDirs(gitDir)) {
    const unpushed = await at(store).lines(['rev-list', '--all', '--not', '--remotes']);
    const tips = unpushed.length > 0 ? await at(store).lines(['rev-list', '--no-walk', '--all']) : [];
    const refspecs = tips.filter((sha) => unpushed.includes(sha)).map((sha) => `${sha}:refs/worktree-llm/saved/${sha}`);
    if (refspecs.length === 0) continue;
    const home = join(repo.commonDir, relative(gitDir, store));
    if (statOf(home)) await at(store).run(['send-pack', '--quiet', home, ...refspecs]);
    else homeless.push(relative(join(gitDir, 'modules'), store));
  }
  return homeless;
}
