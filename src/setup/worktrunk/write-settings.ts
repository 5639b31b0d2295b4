// Writes the imported settings, and takes them out again. Settings for all repositories go into the global git config.
// A project's settings go into a file that git includes only in that project's repositories.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { SECTION } from '../../context/settings.ts';
import { removeTree, writeAtomically } from '../../core/files.ts';
import type { Host } from '../../core/host.ts';
import { fileNameFor } from '../../core/ids.ts';
import { formatConfig } from '../../git/config/format-config.ts';
import { addUserConfig, unsetUserConfig } from '../../git/config/user-config.ts';
import { xdgDirectory } from '../../platform/paths.ts';
import { withLock } from '../../state/lock.ts';
import { readState, userStatePath, writeState } from '../../state/store.ts';
import { conditionsFor } from './include-conditions.ts';
import type { ImportEntry } from './translate.ts';

interface KeyValue {
  key: string;
  value: string;
}

/**
 * An include whose condition holds in every repository. Git would add `include.path` to an existing `[include]`
 * section. This key starts a new section at the end of the file, so the projects' values override the global ones.
 */
const INCLUDE_KEY = 'includeIf.gitdir:/.path';

const recordPath = (host: Host): string => userStatePath(host, 'worktrunk-import.json');
const projectsDirectory = (host: Host): string => join(xdgDirectory(host, 'CONFIG'), 'git-worktree-llm', 'worktrunk');
const withImportLock = <T>(host: Host, work: () => Promise<T>): Promise<T> =>
  withLock(host, userStatePath(host, 'locks', 'worktrunk-import'), work);

export function keyValuesOf({ settings }: ImportEntry): KeyValue[] {
  return settings.map(({ name, value }) => ({ key: `${SECTION}.${name}`, value }));
}

/** What the last import added to the global git config. */
export function readImported(host: Host): KeyValue[] {
  return readState<{ added: KeyValue[] }>(recordPath(host))?.added ?? [];
}

/** Takes the place of any earlier import. */
export function writeImport(host: Host, entries: readonly ImportEntry[]): Promise<void> {
  return withImportLock(host, async () => {
    await removeImported(host);
    const added = entries.filter(({ project }) => project === undefined).flatMap(keyValuesOf);
    const includes = entries.flatMap((entry) => writeProjectFile(host, entry));
    if (includes.length > 0) {
      const index = join(projectsDirectory(host), 'projects.gitconfig');
      writeAtomically(index, formatConfig(includes));
      added.push({ key: INCLUDE_KEY, value: index });
    }
    // Recorded first, so that an import which is interrupted can be undone too.
    writeState(recordPath(host), { added });
    for (const { key, value } of added) await addUserConfig(host, key, value);
  });
}

/** Returns the settings that were taken out of the global git config. A setting that the user has changed stays. */
export function undoWorktrunkImport(host: Host): Promise<KeyValue[]> {
  return withImportLock(host, () => removeImported(host));
}

async function removeImported(host: Host): Promise<KeyValue[]> {
  const removed: KeyValue[] = [];
  for (const added of readImported(host)) if (await unsetUserConfig(host, added.key, added.value)) removed.push(added);
  removeTree(projectsDirectory(host));
  rmSync(recordPath(host), { force: true });
  return removed;
}

/** Returns the settings that include the file. */
function writeProjectFile(host: Host, entry: ImportEntry): KeyValue[] {
  if (entry.project === undefined || entry.settings.length === 0) return [];
  const path = join(projectsDirectory(host), `${fileNameFor(entry.project)}.gitconfig`);
  const notice = '# git worktree-setup from-worktrunk replaces this file, and its --uninstall removes it.\n';
  writeAtomically(path, notice + formatConfig(keyValuesOf(entry)), 0o600);
  return conditionsFor(entry.project).map((condition) => ({ key: `includeIf.${condition}.path`, value: path }));
}
