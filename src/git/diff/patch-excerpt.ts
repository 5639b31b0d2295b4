import type { Git, Sha } from '../run.ts';
import { PLAIN_DIFF } from './line-counts.ts';

const LONGEST_PATCH_BYTES = 200_000;

/** The start of the patch between two commits or, with no `to`, between a commit and the files. */
export async function patchExcerpt(git: Git, from: Sha, to?: Sha): Promise<string> {
  const args = to ? ['diff-tree', '-p', ...PLAIN_DIFF, from, to] : ['diff-index', '-p', ...PLAIN_DIFF, from];
  const enough = new AbortController();
  let patch = Buffer.alloc(0);
  const onOutput = (chunk: Buffer): void => {
    patch = Buffer.concat([patch, chunk]);
    if (patch.length > LONGEST_PATCH_BYTES) enough.abort();
  };
  await git.run([...args, '--'], { onOutput, signal: enough.signal }).catch((error) => {
    if (!enough.signal.aborted) throw error;
  });
  return enough.signal.aborted ? `${patch}\n… and more` : String(patch);
}
