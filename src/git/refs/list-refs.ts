import type { Git, Sha } from '../run.ts';

/** The refs under a prefix such as `refs/heads/`, by the rest of their names. Symbolic refs are left out. */
export async function listRefs(git: Git, prefix: string, filters: readonly string[] = []): Promise<Map<string, Sha>> {
  const lines = await git.lines(['for-each-ref', '--format=%(objectname) %(refname) %(symref)', ...filters, prefix]);
  const refs = new Map<string, Sha>();
  for (const [sha = '', name = '', symbolic] of lines.map((line) => line.split(' '))) {
    if (!symbolic) refs.set(name.slice(prefix.length), sha);
  }
  return refs;
}
