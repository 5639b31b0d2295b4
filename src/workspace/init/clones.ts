import { mkdirSync, renameSync, rmdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { WorkspaceBuildResult } from '../../api/workspace.ts';
import { type Invocation, openContext } from '../../context/context.ts';
import { SECTION } from '../../context/settings.ts';
import { bestEffort, Failure } from '../../core/failure.ts';
import { listDirectory, statOf } from '../../core/files.ts';
import { shellQuote, strong } from '../../core/text.ts';
import { resolveCommit } from '../../git/commits/resolve-commit.ts';
import { gitDirOf } from '../../git/discovery.ts';
import { isFoundNowhereElse } from '../../git/history/found-nowhere-else.ts';
import { clone, detachAt, findOriginCommit, setOriginHead } from '../../git/remotes/clone.ts';
import type { Git } from '../../git/run.ts';
import { clonePath, MANIFEST, pathIn } from '../layout.ts';
import type { ManifestEntry } from '../manifest/manifest.ts';

type Clone = WorkspaceBuildResult['clones'][number];

/** Clones an entry if its clone is missing. In an existing clone, only a dep's ref is ever changed. */
export async function ensureClone(invocation: Invocation, root: string, entry: ManifestEntry): Promise<Clone> {
  const { section, name } = entry;
  const path = clonePath(root, entry);
  const action = gitDirOf(path) ? await updateClone(invocation, path, entry) : await makeClone(invocation, path, entry);
  if (section === 'repositories') mkdirSync(pathIn(root, section, name, 'worktrees'), { recursive: true });
  return { name, kind: section === 'deps' ? 'dep' : 'repository', path, action };
}

async function makeClone({ host, report }: Invocation, path: string, entry: ManifestEntry): Promise<'cloned'> {
  const { section, source, ref } = entry;
  if (statOf(path)?.isFile() || listDirectory(path).length > 0) {
    const hint = 'Move it away, then run git worktree-workspace init';
    throw new Failure('directory_not_empty', `${strong(path)} exists, and is not a clone`, { hint });
  }
  // Only a finished clone gets its real name, so that a second run never takes a partial clone for a whole one.
  const partial = join(dirname(path), `.${entry.name}.cloning`);
  const discard = (): void => rmSync(partial, { recursive: true, force: true });
  discard();
  try {
    if (section === 'deps') {
      const git = await clone(host, source.url, partial, { checkout: !ref });
      if (ref) await detachAt(git, await commitOf(git, ref));
    } else {
      const git = await clone(host, source.url, partial, {
        branch: ref,
        settings: [`${SECTION}.path=../worktrees/{{ branch }}`],
      });
      if (ref) await makeDefaultBranch(git, ref);
    }
    renameSync(partial, path);
  } catch (error) {
    discard();
    if (section === 'repositories') bestEffort(() => rmdirSync(dirname(path)));
    throw error;
  }
  report.done(`Cloned to ${path}`);
  return 'cloned';
}

async function updateClone(invocation: Invocation, path: string, entry: ManifestEntry): Promise<Clone['action']> {
  const { repo, report } = await openContext(invocation, path);
  if (withoutSuffix(repo.config.get('remote.origin.url') ?? '') !== withoutSuffix(entry.source.url)) {
    report.warn(
      `Its origin is not the url in ${MANIFEST}`,
      `To use the manifest's, run git remote set-url origin ${shellQuote(entry.source.url)}`,
    );
  }
  if (entry.section !== 'deps' || !entry.ref) return 'unchanged';
  const commit = await commitOf(repo.git, entry.ref);
  if (commit === (await resolveCommit(repo.git, 'HEAD'))) return 'unchanged';
  if (await isFoundNowhereElse(repo.git, 'HEAD')) {
    const hint = 'To keep them on a branch, run git branch <name>. Then run git worktree-workspace init';
    throw new Failure('detached_head', `It has commits of its own, so it was not moved to ${entry.ref}`, { hint });
  }
  await detachAt(repo.git, commit);
  report.done(`Now at ${entry.ref}`);
  return 'updated';
}

const withoutSuffix = (url: string): string => url.replace(/\/?\.git$|\/$/, '');

async function commitOf(git: Git, ref: string): Promise<string> {
  const commit = await findOriginCommit(git, ref);
  if (commit) return commit;
  const hint = `Correct its ref in ${MANIFEST}, then run git worktree-workspace init`;
  throw new Failure('unknown_revision', `There is no branch, tag or commit ${strong(ref)}`, { hint });
}

/** New branches start from the default branch, and merge into it. */
async function makeDefaultBranch(git: Git, branch: string): Promise<void> {
  if (await setOriginHead(git, branch)) return;
  const hint = `Name a branch in ${MANIFEST}, or move the entry to deps, then run git worktree-workspace init`;
  throw new Failure('unknown_branch', `${strong(branch)} is not a branch, so no work could merge into it`, { hint });
}
