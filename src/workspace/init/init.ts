import { join } from 'node:path';
import type { WorkspaceBuildResult } from '../../api/workspace.ts';
import type { Invocation } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { statOf } from '../../core/files.ts';
import type { Host } from '../../core/host.ts';
import { listed, plural, strong } from '../../core/text.ts';
import { readUserText } from '../../core/user-files/user-text.ts';
import { requireGitVersion } from '../../git/version.ts';
import { forEachRepository } from '../each-repository.ts';
import { MANIFEST, pathIn, workspaceAbove } from '../layout.ts';
import { withWorkspaceLock } from '../lock.ts';
import { type Addition, NEW_MANIFEST, withAddition } from '../manifest/add-entry.ts';
import { type Manifest, type ManifestEntry, parseManifest } from '../manifest/manifest.ts';
import { ensureClone } from './clones.ts';
import { writeFoldersAndAgentFiles } from './folders-and-agents-md.ts';
import { makeListedWorktrees } from './listed-worktrees.ts';
import { rewriteUserText } from './rewrite-text.ts';

const PARALLEL_CLONES = 4;

/** Makes a workspace in the current directory or, from inside one of a workspace's clones, completes that workspace. */
export function initWorkspace(invocation: Invocation, additions: Addition[]): Promise<WorkspaceBuildResult> {
  const root = workspaceAbove(invocation.host.cwd) ?? invocation.host.cwd;
  if (additions.length > 0 || statOf(join(root, MANIFEST))) return buildWorkspace(invocation, root, additions);
  const hint = 'To make a workspace, name its repositories, as in git worktree-workspace init <repository>...';
  throw new Failure('not_a_workspace', `There is no ${strong(MANIFEST)} in ${root}`, { hint });
}

/** Adds to the manifest, then makes the clones and worktrees that the manifest names and that are missing. */
export async function buildWorkspace(
  invocation: Invocation,
  root: string,
  additions: Addition[],
): Promise<WorkspaceBuildResult> {
  const { host, report } = invocation;
  await requireGitVersion(host);
  const cloned = await withWorkspaceLock(invocation, root, async () => {
    const { entries } = extendManifest(host, root, additions);
    const clone = async (entry: ManifestEntry, invocation: Invocation) => ({
      entry,
      clone: await ensureClone(invocation, root, entry),
    });
    // At a terminal git may ask for a password, and two clones cannot ask at once.
    return forEachRepository(invocation, root, entries, clone, host.interactive ? 1 : PARALLEL_CLONES);
  });
  // Adding one repository must not bring back a worktree that was merged or removed in another.
  const due = cloned.results.filter(({ clone }) => additions.length === 0 || clone.action === 'cloned');
  // The worktrees are made outside the lock, as a worktree's hooks may run a workspace command.
  const made = await makeListedWorktrees(
    invocation,
    root,
    due.map(({ entry }) => entry),
  );

  const clones = cloned.results.map(({ clone }) => clone);
  const failures = [...cloned.failures, ...made.failures];
  const failed = listed([...new Set(failures.map(({ name }) => name))]);
  if (failed) {
    const hint = `To complete it, check ${MANIFEST} and run git worktree-workspace init`;
    report.warn(`The workspace is ready but for ${strong(failed)}`, hint);
  } else report.done(`The workspace at ${strong(root)} is ready, with ${plural(clones.length, 'clone')}`);
  return { root, clones, worktrees: made.results, failures };
}

/** Writes the manifest with the additions, and the files that are made from the manifest. Returns the new manifest. */
function extendManifest(host: Host, root: string, additions: Addition[]): Manifest {
  const before = readUserText(join(root, MANIFEST)) ?? NEW_MANIFEST;
  const text = additions.reduce((text, addition) => withAddition(host, root, text, addition), before);
  const manifest = parseManifest(host, root, text);
  writeFoldersAndAgentFiles(root, manifest);
  if (text !== before) rewriteUserText(pathIn(root, MANIFEST), text);
  return manifest;
}
