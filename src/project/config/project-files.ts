// Where a project's files are read from: a checkout, or a commit.
import { join } from 'node:path';
import { statOf } from '../../core/files.ts';
import { decodeUserText, readUserText } from '../../core/user-files/user-text.ts';
import { readCommittedFiles } from '../../git/objects/committed-files.ts';
import type { Repository } from '../../git/repository.ts';

interface FileText {
  /** From the top of the worktree. */
  path: string;
  /** What to call the file in messages. */
  name: string;
  text: string;
}

export interface ProjectFiles {
  /** The files that exist among `paths`, in the same order. */
  read(paths: readonly string[]): Promise<FileText[]>;
}

/**
 * The project files of the worktree where the command was typed, or outside every worktree those of the default
 * branch's commit. A project file that is uncommitted in the main worktree serves every worktree, because no checkout
 * can bring that file to them.
 */
export async function currentFiles(repo: Repository): Promise<ProjectFiles> {
  const here = repo.currentPath;
  const own = here ? checkoutFiles(here) : branchFiles(repo, await repo.defaultBranch());
  if (here === repo.root) return own;
  return {
    async read(paths) {
      const found = await own.read(paths);
      const missing = paths.filter((path) => !found.some((file) => file.path === path));
      const shared = await uncommittedInMain(repo, missing);
      return [...found, ...shared].sort((a, b) => paths.indexOf(a.path) - paths.indexOf(b.path));
    },
  };
}

export function checkoutFiles(directory: string): ProjectFiles {
  return {
    read: async (paths) =>
      paths.flatMap((path) => {
        const name = join(directory, path);
        const text = readUserText(name);
        return text === undefined ? [] : { path, name, text };
      }),
  };
}

export function branchFiles(repo: Repository, branch: string): ProjectFiles {
  return { read: async (paths) => commitFiles(repo, await repo.branchTip(branch), branch).read(paths) };
}

/** An unborn branch has no commit, and so no files. */
export function commitFiles(repo: Repository, commit: string | undefined, label = 'HEAD'): ProjectFiles {
  return {
    async read(paths) {
      const blobs = commit && paths.length > 0 ? await readCommittedFiles(repo.git, commit, paths) : [];
      return paths.flatMap((path, index) => {
        const [blob, name] = [blobs[index], `${label}:${path}`];
        return blob ? { path, name, text: decodeUserText(blob, name) } : [];
      });
    },
  };
}

async function uncommittedInMain(repo: Repository, paths: readonly string[]): Promise<FileText[]> {
  const mayHaveAny = repo.bare ? paths.length > 0 : paths.some((path) => statOf(join(repo.root, path)));
  const main = mayHaveAny ? await repo.primaryWorktree() : undefined;
  if (!main) return [];
  const present = paths.filter((path) => statOf(join(main.path, path)));
  const committed = await commitFiles(repo, main.head).read(present);
  return checkoutFiles(main.path).read(present.filter((path) => !committed.some((file) => file.path === path)));
}
