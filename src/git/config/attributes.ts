import { dirname, join, resolve } from 'node:path';
import { bestEffort } from '../../core/failure.ts';
import { readText } from '../../core/files.ts';
import { xdgDirectory } from '../../platform/paths.ts';
import type { Repository } from '../repository.ts';
import type { Git } from '../run.ts';

/**
 * For each path, those of the attributes `names` that it has, each as `set`, `unset` or a value. Git is not started if
 * no attributes file mentions any of the names.
 */
export async function readAttributes(
  repo: Repository,
  git: Git,
  paths: readonly string[],
  names: readonly string[],
): Promise<Map<string, Record<string, string>>> {
  const found = new Map<string, Record<string, string>>();
  if (paths.length === 0 || !mayHaveAttributes(repo, git.cwd, paths, names)) return found;
  const fields = await git.fields(['check-attr', '-z', '--stdin', ...names], { input: `${paths.join('\0')}\0` });
  for (let index = 0; index < fields.length; index += 3) {
    const [path = '', name = '', value = ''] = fields.slice(index, index + 3);
    if (value !== 'unspecified') found.set(path, { ...found.get(path), [name]: value });
  }
  return found;
}

function mayHaveAttributes(
  { host, config, commonDir }: Repository,
  top: string,
  paths: readonly string[],
  names: readonly string[],
): boolean {
  const directories = new Set(['.']);
  for (const path of paths) {
    for (let directory = dirname(path); !directories.has(directory); directory = dirname(directory)) {
      directories.add(directory);
    }
  }
  const files = [...directories].map((directory) => resolve(top, directory, '.gitattributes'));
  files.push(join(commonDir, 'info/attributes'), join(xdgDirectory(host, 'CONFIG'), 'git/attributes'));
  return (
    !!config.get('core.attributesFile') ||
    files.map((file) => bestEffort(() => readText(file))).some((text) => names.some((name) => text?.includes(name)))
  );
}
