import { dirname, join } from 'node:path';
import { Failure } from '../core/failure.ts';
import { isInside, realPath, statOf } from '../core/files.ts';
import { strong } from '../core/text.ts';

export const MANIFEST = 'workspace.yaml';

/** The manifest's two lists, which are also the directories that their clones go in. */
export const SECTIONS = ['repositories', 'deps'] as const;
export type Section = (typeof SECTIONS)[number];

/** The workspace that has `directory` among its clones. A clone's own workspace.yaml may be another tool's. */
export function workspaceAbove(directory: string): string | undefined {
  return manifestHolders(directory).find((root) => SECTIONS.some((name) => isInside(directory, join(root, name))));
}

export function requireWorkspace(directory: string): string {
  const root = workspaceAbove(directory) ?? manifestHolders(directory)[0];
  if (root) return root;
  const hint = 'Change to one, or make one here with git worktree-workspace init <repository>...';
  throw new Failure('not_a_workspace', `${strong(directory)} is not in a workspace: there is no ${MANIFEST}`, { hint });
}

/** A path in the workspace. Workspaces are shared, and a link in one must not lead a write out of it. */
export function pathIn(root: string, ...names: string[]): string {
  const path = join(root, ...names);
  if (isInside(realPath(path), root)) return path;
  const hint = 'Remove the link, then run the same command again';
  throw new Failure('outside_workspace', `${strong(path)} leads outside the workspace, through a link`, { hint });
}

export function clonePath(root: string, { section, name }: { section: Section; name: string }): string {
  return pathIn(root, section, name, section === 'repositories' ? 'main' : '');
}

function manifestHolders(directory: string): string[] {
  const above = dirname(directory) === directory ? [] : manifestHolders(dirname(directory));
  return statOf(join(directory, MANIFEST)) ? [directory, ...above] : above;
}
