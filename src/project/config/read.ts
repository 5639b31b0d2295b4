import { join } from 'node:path';
import type { Context } from '../../context/context.ts';
import { decodeUserText, readUserText } from '../../core/user-text.ts';
import { readCommittedFiles } from '../../git/objects/committed-files.ts';
import type { Repository } from '../../git/repository.ts';
import { emptyProject, type Project } from './schema.ts';

export const PROJECT_FILE = '.config/worktree.toml';
export const PROJECT_FILES = ['.config/wt.toml', PROJECT_FILE];

/** A project's files: those of a checkout, or of a commit. */
export interface Source {
  nameOf(path: string): string;
  /** Undefined for each file that does not exist. */
  read(paths: readonly string[]): Promise<(string | undefined)[]>;
}

type Reading = Pick<Context, 'repo' | 'report'>;

const projects = new WeakMap<Repository, Promise<Project>>();

/** The project as the worktree where the command was typed has it. It is read once, and so cannot change under a run. */
export function readProject(context: Reading): Promise<Project> {
  const project =
    projects.get(context.repo) ?? currentSource(context.repo).then((source) => readProjectFrom(context, source));
  projects.set(context.repo, project);
  return project;
}

export async function readProjectFrom({ report }: Reading, source: Source): Promise<Project> {
  const project = emptyProject();
  const texts = await source.read(PROJECT_FILES);
  for (const [index, file] of PROJECT_FILES.entries()) {
    const text = texts[index];
    if (text === undefined) continue;
    const [{ addProjectFile }, { TomlValue }] = await Promise.all([import('./parse.ts'), import('./toml-value.ts')]);
    addProjectFile(project, file, await TomlValue.parse({ name: source.nameOf(file), text, report }));
  }
  return project;
}

/** Outside every worktree, as in a bare repository's own directory, the default branch's commit stands in. */
export async function currentSource(repo: Repository): Promise<Source> {
  const worktree = await repo.currentWorktree();
  return worktree ? checkoutSource(worktree.path) : branchSource(repo, await repo.defaultBranch());
}

export function checkoutSource(directory: string): Source {
  const nameOf = (path: string): string => join(directory, path);
  return { nameOf, read: async (paths) => paths.map((path) => readUserText(nameOf(path))) };
}

export async function branchSource(repo: Repository, branch: string): Promise<Source> {
  const tip = await repo.branchTip(branch);
  const nameOf = (path: string): string => `${branch}:${path}`;
  const read = async (paths: readonly string[]) => {
    const blobs = tip && paths.length > 0 ? await readCommittedFiles(repo.git, tip, paths) : [];
    return paths.map((path, index) => blobs[index] && decodeUserText(blobs[index], nameOf(path)));
  };
  return { nameOf, read };
}
