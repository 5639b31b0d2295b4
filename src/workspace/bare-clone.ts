import { rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { CloneResult } from '../api/workspace.ts';
import { type Invocation, openContext } from '../context/context.ts';
import { Failure } from '../core/failure.ts';
import { listDirectory, realPath, statOf } from '../core/files.ts';
import { strong } from '../core/text.ts';
import { addFirstWorktree, makeBare } from '../git/remotes/bare-clone.ts';
import { type CloneOptions, clone } from '../git/remotes/clone.ts';
import { requireGitVersion } from '../git/version.ts';
import { defaultDirectoryName, requireSource } from './clone-source.ts';

interface BareCloneOptions extends Pick<CloneOptions, 'branch' | 'depth' | 'filter'> {
  url: string;
  directory: string | undefined;
}

/** Makes `<directory>/.bare` and a worktree beside it. Like `git clone`, it runs none of the project's commands. */
export async function cloneBare(invocation: Invocation, options: BareCloneOptions): Promise<CloneResult> {
  const { host, report } = invocation;
  const source = requireSource(host, options.url);
  const root = realPath(resolve(host.cwd, options.directory ?? defaultDirectoryName(source)));
  const existing = statOf(root);
  if (existing && (!existing.isDirectory() || listDirectory(root).length > 0)) {
    const hint = 'Name another directory after the URL';
    throw new Failure('directory_not_empty', `${strong(root)} already exists, and is not an empty directory`, { hint });
  }

  await requireGitVersion(host);
  await clone(host, source.url, root, { ...options, checkout: false });
  try {
    const branch = await makeBare(host, root);
    if (!branch) {
      const hint = 'Name a branch with --branch; nothing was kept';
      throw new Failure('detached_head', `${strong(options.branch ?? "The remote's HEAD")} is not a branch`, { hint });
    }
    const path = join(root, branch.replaceAll('/', '-'));
    const { repo } = await openContext(invocation, root);
    await report.during(`Checking out ${strong(branch)}`, () => addFirstWorktree(repo.git, path, branch));
    report.done(`${strong(branch)} is at ${path}`);
    return { root, branch, path };
  } catch (error) {
    const made = existing ? listDirectory(root).map((name) => join(root, name)) : [root];
    for (const path of made) rmSync(path, { recursive: true, force: true });
    throw error;
  }
}
