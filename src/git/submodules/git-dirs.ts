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
  // A submodule's git directory names its checkout, which may be gone, so that setting is overridden.
  const at = (moduleDir: string): Git => repo.git.with({ GIT_DIR: moduleDir, GIT_WORK_TREE: moduleDir });
  const unsaved = [];
  for (const moduleDir of submoduleGitDirs(gitDir)) {
    const unpushed = await at(moduleDir).lines(['rev-list', '--all', '--not', '--remotes']);
    const tips = unpushed.length > 0 ? await at(moduleDir).lines(['rev-list', '--no-walk', '--all']) : [];
    const refspecs = tips.filter((sha) => unpushed.includes(sha)).map((sha) => `${sha}:refs/worktree-llm/saved/${sha}`);
    if (refspecs.length === 0) continue;
    const mainClone = join(repo.commonDir, relative(gitDir, moduleDir));
    if (statOf(mainClone)) await at(moduleDir).run(['send-pack', '--quiet', mainClone, ...refspecs]);
    else unsaved.push(relative(join(gitDir, 'modules'), moduleDir));
  }
  return unsaved;
}
