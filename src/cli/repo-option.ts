import { resolve } from 'node:path';
import { Failure, tolerate } from '../core/failure.ts';
import { realPath } from '../core/files.ts';
import type { Host } from '../core/host.ts';
import { nearNames } from '../core/misspellings.ts';
import { listed, shellQuote, strong } from '../core/text.ts';
import { discover } from '../git/discovery.ts';
import { expandHome } from '../platform/paths.ts';
import { knownRepositories, repositoryDirectory, repositoryName } from '../state/repositories.ts';

/**
 * For `--repo`: the host as if the command had been typed in the named repository. If it was typed there, the host
 * stays as it is.
 */
export async function hostIn(host: Host, name: string): Promise<Host> {
  const there = { ...host, cwd: findRepository(host, name), gitEnv: {} };
  const [from, to] = await Promise.all([discover(host, host.cwd).catch(tolerate), discover(there, there.cwd)]);
  return !(from instanceof Failure) && from.commonDir === to.commonDir ? host : there;
}

/** `name` is the end of a known repository's path, such as `shop` or `work/shop`, or the whole path. */
function findRepository(host: Host, name: string): string {
  const roots = knownRepositories(host);
  const ending = `/${name.replace(/\/$/, '')}`;
  const path = realPath(resolve(host.cwd, expandHome(host, name)));
  const named = roots.filter((root) => repositoryDirectory(root).endsWith(ending));
  const [root, other] =
    named.length > 0 ? named : roots.filter((root) => [root, repositoryDirectory(root)].includes(path));
  if (root && other) {
    const message = `${strong(name)} could be any of ${listed(named.map(repositoryDirectory))}`;
    const hint = `Give more of the path, as in --repo ${shellQuote(repositoryDirectory(root))}`;
    throw new Failure('unknown_repository', message, { hint });
  }
  if (root) return root;
  const names = roots.map(repositoryName);
  const [near] = nearNames(name, names);
  const known = names.length > 0 ? `The known ones are ${listed(names, 10)}. ` : '';
  const hint = near ? `Did you mean ${near}?` : `${known}To add one, run git worktree-list in it`;
  throw new Failure('unknown_repository', `No known repository is called ${strong(name)}`, { hint });
}
