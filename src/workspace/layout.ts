import { dirname, join } from 'node:path';
import { Failure } from '../core/failure.ts';
import { isInside, listDirectory, realPath, statOf } from '../core/files.ts';
import { strong } from '../core/text.ts';
import { gitDirOf } from '../git/discovery.ts';

export const MANIFEST = 'workspace.yaml';

/** The manifest's two lists, which are also the directories that their clones go in. */
export const SECTIONS = ['repositories', 'deps'] as const;
export type Section = (typeof SECTIONS)[number];

/** One of a workspace's clones: a repository to work in, or a dep, which is only read. */
export interface Member {
  section: Section;
  name: string;
}

/**
 * The top of the workspace whose `repositories/` or `deps/` holds `directory`. A nearer workspace.yaml inside a clone
 * is passed over, as it may belong to another tool.
 */
export function workspaceAbove(directory: string): string | undefined {
  return directoriesWithManifest(directory).find((root) =>
    SECTIONS.some((name) => isInside(directory, join(root, name))),
  );
}

export function requireWorkspace(directory: string): string {
  const root = workspaceAbove(directory) ?? directoriesWithManifest(directory)[0];
  if (root) return root;
  const hint = 'Change to a workspace. To make one here, run git worktree-workspace init <repository>...';
  throw new Failure('not_a_workspace', `${strong(directory)} is not in a workspace: there is no ${MANIFEST}`, { hint });
}

/** The workspace that holds `directory`, if no repository is nearer, as at the workspace's top or in its `docs/`. */
export function workspaceOutsideRepositories(directory: string): string | undefined {
  if (gitDirOf(directory)) return undefined;
  if (statOf(join(directory, MANIFEST))) return directory;
  return dirname(directory) === directory ? undefined : workspaceOutsideRepositories(dirname(directory));
}

/** Whether `directory` is the top of a workspace that is a git repository too. */
export function isVersionedWorkspace(directory: string): boolean {
  return !!statOf(join(directory, MANIFEST)) && !!gitDirOf(directory) && clonesIn(directory).length > 0;
}

/** The main worktrees of a workspace's repositories, found without loading the manifest's parser. */
export function clonesIn(root: string): string[] {
  const paths = listDirectory(join(root, 'repositories')).map((name) => join(root, 'repositories', name, 'main'));
  return paths
    .filter(gitDirOf)
    .map((path) => realPath(path))
    .sort();
}

/** The clones that a list or a log covers when `directory` is in a workspace but in no repository. Empty otherwise. */
export function clonesAround(directory: string): string[] {
  const root = workspaceOutsideRepositories(directory);
  return root ? clonesIn(root) : [];
}

/** A path in the workspace. Workspaces are shared, so a link must not lead a write out of the workspace. */
export function pathIn(root: string, ...names: string[]): string {
  const path = join(root, ...names);
  if (isInside(realPath(path), root)) return path;
  const hint = 'Remove the link, then run the same command again';
  throw new Failure('outside_workspace', `${strong(path)} leads outside the workspace, through a link`, { hint });
}

/** `directory`, or the top of the workspace if a command has just removed `directory`. */
export function directoryOrTop(directory: string, root: string): string {
  return statOf(directory) ? directory : root;
}

/** A clone's path from the top of the workspace. */
export function cloneDirectory({ section, name }: Member): string {
  return join(section, name, section === 'repositories' ? 'main' : '');
}

export function clonePath(root: string, member: Member): string {
  return pathIn(root, cloneDirectory(member));
}

/** The directories from `directory` upwards that have a manifest, nearest first. */
function directoriesWithManifest(directory: string): string[] {
  const above = dirname(directory) === directory ? [] : directoriesWithManifest(dirname(directory));
  return statOf(join(directory, MANIFEST)) ? [directory, ...above] : above;
}
