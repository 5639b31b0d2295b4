// The `wt` that hooks and aliases find on their PATH.

import { join } from 'node:path';
import { readText, writeAtomically } from '../../core/files.ts';
import { shellQuote } from '../../core/text.ts';
import type { Repository } from '../../git/repository.ts';
import { helperPath } from '../../platform/run/helper.ts';
import { statePath } from '../../state/store.ts';

const shimDirectory = (repo: Pick<Repository, 'commonDir'>): string => statePath(repo, 'bin');

/** True for the shim directory of any repository, since a hook in one repository can start a hook in another. */
export function isShimDirectory(directory: string): boolean {
  return directory.endsWith(shimDirectory({ commonDir: '/' }));
}

/** Gives commands a `wt`, for project files that were written for Worktrunk. Returns its directory. */
export function installShim(repo: Repository): string {
  const path = join(shimDirectory(repo), 'wt');
  const script = `#!/bin/sh\nexec ${shellQuote(process.execPath)} ${shellQuote(helperPath(repo.host))} wt "$@"\n`;
  if (readText(path) !== script) writeAtomically(path, script, 0o755);
  return shimDirectory(repo);
}
