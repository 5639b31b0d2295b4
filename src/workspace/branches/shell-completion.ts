import type { Host } from '../../core/host.ts';
import { gitDirOf } from '../../git/discovery.ts';
import { BranchNames } from '../../git/refs/branch-names.ts';
import { clonesIn, requireWorkspace } from '../layout.ts';

/**
 * The branches that have a worktree in some repository. Completion calls this, so the manifest is not
 * parsed.
 */
export async function branchesWithWorktrees(host: Host, directory: string): Promise<string[]> {
  const gitDirs = clonesIn(requireWorkspace(directory)).flatMap((clone) => gitDirOf(clone) ?? []);
  const branches = await Promise.all(gitDirs.map((gitDir) => new BranchNames(host, gitDir).inLinkedWorktrees()));
  return [...new Set(branches.flat())];
}
