// A pointer is the entry of a tree or an index that names a submodule's commit. Git calls it a gitlink.
import { join } from 'node:path';
import { realPath } from '../../core/files.ts';
import { gitDirOf } from '../discovery.ts';
import { emptyTreeLike } from '../objects/trees.ts';
import { Git, type Sha } from '../run.ts';

export interface PointerChange {
  path: string;
  /** Absent on the side where the path is no submodule. */
  from?: Sha;
  to?: Sha;
}

const GITLINK = '160000';

/** The pointers that differ between `from` and `to`, or the index if there is no `to`. Conflicts are left out. */
export async function pointerChanges(git: Git, from: Sha, to?: Sha): Promise<PointerChange[]> {
  const flags = ['-r', '-z', '--raw', '--no-renames', '--ignore-submodules=none', '--diff-filter=u'];
  const command = to ? ['diff-tree', ...flags, from, to] : ['diff-index', '--cached', ...flags, from];
  const fields = await git.fields([...command, '--']);
  const changes: PointerChange[] = [];
  for (let index = 0; index < fields.length; index += 2) {
    const [oldMode, newMode, before, after] = (fields[index] ?? '').slice(1).split(' ');
    if (oldMode !== GITLINK && newMode !== GITLINK) continue;
    const path = fields[index + 1] ?? '';
    changes.push({ path, from: oldMode === GITLINK ? before : undefined, to: newMode === GITLINK ? after : undefined });
  }
  return changes;
}

export async function stagedPointer(git: Git, path: string): Promise<Sha | undefined> {
  const [entry = ''] = await git.fields(['--literal-pathspecs', 'ls-files', '--stage', '-z', '--', path]);
  const [mode, commit] = entry.split(' ');
  return mode === GITLINK ? commit : undefined;
}

/** Those of `commits` whose pointer at `path` names `wanted`. */
export async function commitsPointingAt(git: Git, commits: Sha[], path: string, wanted: Sha): Promise<Set<Sha>> {
  const empty = emptyTreeLike(wanted);
  const trees = await git.lines(['cat-file', '--batch-check=%(objectname)'], {
    input: commits.map((commit) => `${commit}^{tree}\n`).join(''),
  });
  const flags = ['--stdin', '-r', '--raw', '--ignore-submodules=none'];
  const listing = await git.text(['--literal-pathspecs', 'diff-tree', ...flags, '--', path], {
    input: trees.map((tree) => `${empty} ${tree}\n`).join(''),
  });
  const pointsAtWanted = (tree: string | undefined): boolean =>
    listing.includes(`${tree}\n:000000 ${GITLINK} ${'0'.repeat(wanted.length)} ${wanted} `);
  return new Set(commits.filter((_, index) => pointsAtWanted(trees[index])));
}

/** Runs git in the checkout of a submodule. Undefined if it is not checked out, as git would then act on the parent. */
export function submoduleAt({ host, cwd }: Git, path: string): Git | undefined {
  const directory = join(cwd, path);
  return realPath(directory) === directory && gitDirOf(directory) ? new Git(host, directory) : undefined;
}

/** Whether `.gitmodules`, as a commit has it, says where to get the submodule at `path`. */
export async function isRegistered(git: Git, commit: Sha, path: string): Promise<boolean> {
  const query = ['config', '-z', `--blob=${commit}:.gitmodules`, '--get-regexp', '^submodule\\..*\\.path$'];
  return (await git.fields(query, { allow: 'any' })).some((field) => field.endsWith(`\n${path}`));
}
