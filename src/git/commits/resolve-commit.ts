import type { Git, Sha } from '../run.ts';

/** The commit that any revision names. */
export async function resolveCommit(git: Git, revision: string): Promise<Sha | undefined> {
  const args = ['rev-parse', '--quiet', '--verify', '--end-of-options', `${revision}^{commit}`];
  const answer = await git.text(args, { allow: [1, 128] });
  return /^[0-9a-f]+$/.test(answer) ? answer : undefined;
}

export function shortSha(sha: Sha): string {
  return sha.slice(0, 7);
}
