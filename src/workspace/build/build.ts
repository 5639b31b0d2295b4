import { join } from 'node:path';
import type { WorkspaceBuildResult } from '../../api/workspace.ts';
import type { Invocation } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { fileNameFor, statOf } from '../../core/files.ts';
import { listed, plural, strong } from '../../core/text.ts';
import { readUserText } from '../../core/user-text.ts';
import { requireGitVersion } from '../../git/version.ts';
import { withLock } from '../../state/lock.ts';
import { userStatePath } from '../../state/store.ts';
import { forEachRepository } from '../each-repository.ts';
import { MANIFEST, pathIn, workspaceAbove } from '../layout.ts';
import { type Addition, NEW_MANIFEST, withAddition } from '../manifest/add-entry.ts';
import { parseManifest } from '../manifest/manifest.ts';
import { ensureClone } from './clones.ts';
import { rewriteUserText } from './rewrite-text.ts';
import { scaffold } from './scaffold.ts';

const PARALLEL_CLONES = 4;

/** Builds in the current directory or, from inside one of a workspace's clones, completes that workspace. */
export function initWorkspace(invocation: Invocation, additions: Addition[]): Promise<WorkspaceBuildResult> {
  const root = workspaceAbove(invocation.host.cwd) ?? invocation.host.cwd;
  if (additions.length > 0 || statOf(join(root, MANIFEST))) return buildWorkspace(invocation, root, additions);
  const hint = 'Name the repositories: git worktree-workspace init <repository>...';
  throw new Failure('not_a_workspace', `There is no ${strong(MANIFEST)} in ${root}`, { hint });
}

/** Adds to the manifest, then makes whatever it names that is missing. */
export async function buildWorkspace(
  invocation: Invocation,
  root: string,
  additions: Addition[],
): Promise<WorkspaceBuildResult> {
  const { host, report } = invocation;
  await requireGitVersion(host);
  return changingWorkspace(invocation, root, async () => {
    const before = readUserText(join(root, MANIFEST)) ?? NEW_MANIFEST;
    const text = additions.reduce((text, addition) => withAddition(host, root, text, addition), before);
    const manifest = parseManifest(host, root, text);
    scaffold(root, manifest);
    if (text !== before) rewriteUserText(pathIn(root, MANIFEST), text);

    // At a terminal git may ask for a password, and two cannot ask at once.
    const { results: clones, failures } = await forEachRepository(
      invocation,
      manifest.entries,
      (entry, invocation) => ensureClone(invocation, root, entry),
      host.interactive ? 1 : PARALLEL_CLONES,
    );
    const failed = listed(failures.map(({ name }) => name));
    if (failed)
      report.warn(
        `The workspace is ready but for ${strong(failed)}`,
        `To complete it, check ${MANIFEST} and run git worktree-workspace init`,
      );
    else report.done(`The workspace at ${strong(root)} is ready, with ${plural(clones.length, 'clone')}`);
    return { root, clones, failures };
  });
}

/** One at a time for the workspace's own files and its clones. */
export function changingWorkspace<T>(
  { host, report }: Invocation,
  root: string,
  work: () => T | Promise<T>,
): Promise<T> {
  const onWait = (): void => report.info('Waiting for another command in this workspace');
  return withLock(host, userStatePath(host, 'locks', fileNameFor(root)), work, { onWait });
}
