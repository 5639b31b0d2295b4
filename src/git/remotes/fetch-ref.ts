import { randomId } from '../../core/ids.ts';
import { updateRefs } from '../refs/update-refs.ts';
import type { Git, Sha } from '../run.ts';
import { fetchRefs } from './fetch.ts';

/**
 * Fetches one ref and returns its commit. It is kept as `keepAs`, if given: FETCH_HEAD is shared with other commands.
 */
export async function fetchRef(git: Git, remote: string, ref: string, keepAs?: string): Promise<Sha> {
  const local = keepAs ?? `refs/worktree-llm/fetched/${randomId()}`;
  await fetchRefs(git, remote, [[ref, local]]);
  const tip = await git.text(['rev-parse', '--verify', local]);
  if (!keepAs) await updateRefs(git, [{ ref: local, to: undefined }], 'worktree-llm: fetched');
  return tip;
}
