import { dirname, join } from 'node:path';
import { Failure } from '../core/failure.ts';
import { isInside, listDirectory, realPath, statOf } from '../core/files.ts';
import { strong } from '../core/text.ts';
import { gitDirOf } from '../git/discovery.ts';

export const MANIFEST = 'workspace.yaml';

/** The manifest's two lists, which are also the directories that their clones go in. */
export const SECTIONS = ['repositories', 'deps'] as const;
export type Section = (typeof SECTIONS)[number];

/** A repository or a dep. */
export interface Member {
  section: Section;
  name: string;
}

/** The workspace that has `directory` among its clones. A clone's own workspace.yaml may be another tool's. */
export function workspaceAbove(directory: string): string | undefined {
  return manifestHolders(directory).find((root) => SECTIONS.some((name) => isInside(directory, join(root, name))));
}

export function requireWorkspace(directory: string): string {
  const root = workspaceAbove(directory) ?? manifestHolders(directory)[0];
  if (root) return root;
  const hint = 'Change to a workspace. To make one here, run git worktree-workspace init <repository>...';
  throw new Failure('not_a_workspace', `${strong(directory)} is not in a workspace: there is no ${MANIFEST}`, { hint });
}

/** The workspace that holds `directory`, if no repository is nearer: as at its top, or in its `docs/`. */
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

/** What a list or a log covers in a workspace, outside its repositories. Empty anywhere else. */
export function clonesAround(directory: string): string[] {
  const root = workspaceOutsideRepositories(directory);
  return root ? clonesIn(root) : [];
}

/** A path in the workspace. Workspaces are shared, and a link in one must not lead a write out of it. */
export function pathIn(root: string, ...names: string[]): string {
  const path = join(root, ...names);
  if (isInside(realPath(path), root)) return path;
  const hint = 'Remove the link, then run the same command again';
  throw new Failure('outside_workspace', `${strong(path)} leads outside the workspace, through a link`, { hint });
}

/** A clone's path from the top of the workspace. */
export function cloneDirectory({ section, name }: Member): string {
  return join(section, name, section === 'repositories' ? 'main' : '');
}

export function clonePath(root: string, member: Member): string {
  return pathIn(root, cloneDirectory(member));
}

function manifestHolders(directory: string): string[] {
  const above = dirname(directory) === directory ? [] : manifestHolders(dirname(directory));
  return statOf(join(directory, MANIFEST)) ? [directory, ...above] : above;
}
