import { join } from 'node:path';
import { isInside, realPath, statOf } from '../../core/files.ts';
import { gitDirOf } from '../discovery.ts';
import { Git } from '../run.ts';

/**
 * Checks out a new worktree's submodules, at every depth, from the clones in the worktree at `source`. Uses no network
 * and writes none of the repository's settings. A submodule that was checked out here before comes back from its own
 * git directory. `only` names the one path to fill. Returns the paths that could not be filled.
 */
export async function fillSubmodules(git: Git, source: string, only?: string): Promise<string[]> {
  if (!statOf(join(git.cwd, '.gitmodules'))) return [];
  const query = ['config', '-z', '--file=.gitmodules', '--get-regexp', '^submodule\\..*\\.path$'];
  const unfilled: string[] = [];
  for (const field of await git.fields(query, { allow: [1] })) {
    const [, name = '', path = ''] = /^submodule\.(.*)\.path\n(.*)$/s.exec(field) ?? [];
    if (only !== undefined && path !== only) continue;
    const [checkout, original] = [join(git.cwd, path), join(source, path)];
    if (!statOf(checkout)?.isDirectory() || !isInside(realPath(checkout), git.cwd)) continue;
    const clone = original !== source && isInside(realPath(original), source) && gitDirOf(original);
    const moduleDir = clone || join(gitDirOf(git.cwd) ?? git.cwd, 'modules', name);
    if (!statOf(moduleDir) || !(await cloneSubmodule(git, `submodule.${name}`, path, moduleDir))) {
      unfilled.push(path);
      continue;
    }
    const inner = new Git(git.host, checkout);
    const url = clone && (await new Git(git.host, original).text(['config', 'remote.origin.url'], { allow: [1] }));
    if (url) await inner.run(['config', 'remote.origin.url', url]);
    unfilled.push(...(await fillSubmodules(inner, original)).map((nested) => join(path, nested)));
  }
  return unfilled;
}

async function cloneSubmodule(git: Git, section: string, path: string, clone: string): Promise<boolean> {
  const config = [`${section}.url=${clone}`, `${section}.active=true`, 'clone.defaultRemoteName=origin'];
  const args = ['submodule', '--quiet', 'update', '--checkout', '--no-fetch', '--', `:(literal)${path}`];
  const { status } = await git.run(args, { config, env: { GIT_ALLOW_PROTOCOL: 'file' }, allow: 'any' });
  return status === 0 && gitDirOf(join(git.cwd, path)) !== undefined;
}
