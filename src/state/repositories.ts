import { basename } from 'node:path';
import { bestEffort } from '../core/failure.ts';
import { statOf } from '../core/files.ts';
import type { Host } from '../core/host.ts';
import { fileNameFor } from '../core/ids.ts';
import { readStates, userStatePath, writeState } from './store.ts';

/** Adds a repository to those that `--all-repos` covers. Each has a file of its own, so that no lock is needed. */
export function rememberRepository(host: Host, root: string): void {
  const path = userStatePath(host, 'repositories', `${fileNameFor(root)}.json`);
  bestEffort(() => statOf(path) ?? writeState(path, { root }));
}

/** What people call a repository: the name of its directory. */
export function repositoryName(root: string): string {
  return basename(repositoryDirectory(root));
}

/**
 * The directory that people take for the repository: `root`, or the directory around it for a bare repository in
 * `.bare` or `.git` and for a workspace's `repositories/<name>/main`.
 */
export function repositoryDirectory(root: string): string {
  return root.replace(/\/\.(git|bare)$|(?<=\/repositories\/[^/]+)\/main$/, '');
}

/** The roots of the repositories that the commands have been used in and that still exist. */
export function knownRepositories(host: Host): string[] {
  const roots = readStates<{ root: string }>(userStatePath(host, 'repositories')).map(({ root }) => root);
  return roots.filter((root) => statOf(root)).sort();
}
