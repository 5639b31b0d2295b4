import { rmdirSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { bestEffort } from '../../core/failure.ts';
import { readText, writeAtomically } from '../../core/files.ts';
import { digest } from '../../core/ids.ts';
import type { FileChange } from './file-change.ts';

const SIGNATURE = /[^\n]*From git worktree-setup agent[^\n]*\n$/;

/** The directories that are made for skills and plugins. Removing their last file removes them too. */
const CONTAINERS = /\/(skills\/[^/]+|skills|plugins|\.agents)$/;

/**
 * Installs a whole file, or with no `contents` removes it. A digest on the last line shows if the user has edited it.
 */
export function planSignedFile(path: string, contents: string | undefined): FileChange {
  const existing = readText(path)?.replaceAll('\r\n', '\n');
  const wanted = contents && signed(path, contents);
  if (existing === wanted) return { path };
  if (existing !== undefined && existing !== signed(path, existing.replace(SIGNATURE, '')))
    return { path, isEditedByUser: true };
  if (wanted) return { path, apply: () => writeAtomically(path, wanted) };
  const apply = (): void => {
    rmSync(path);
    for (let parent = dirname(path); CONTAINERS.test(parent); parent = dirname(parent))
      bestEffort(() => rmdirSync(parent));
  };
  return { path, apply };
}

function signed(path: string, contents: string): string {
  const note = `From git worktree-setup agent, which leaves an edited copy alone. ${digest(contents).slice(0, 12)}`;
  return `${contents}${path.endsWith('.md') ? `<!-- ${note} -->` : `// ${note}`}\n`;
}
