import type { Git, Sha } from '../run.ts';

/** The contents of each path in a commit, through links; undefined where it is no file. Paths hold no newline. */
export async function readCommittedFiles(
  git: Git,
  commit: Sha,
  paths: readonly string[],
): Promise<(Buffer | undefined)[]> {
  const chunks: Buffer[] = [];
  const input = paths.map((path) => `${commit}:${path}\n`).join('');
  await git.run(['cat-file', '--batch', '--follow-symlinks'], { input, onOutput: (chunk) => chunks.push(chunk) });
  let rest = Buffer.concat(chunks);
  return paths.map(() => {
    const start = rest.indexOf('\n') + 1;
    const [, type, size] = /(\w+) (\d+)\n$/.exec(rest.toString('utf8', 0, start)) ?? [];
    const contents = rest.subarray(start, start + Number(size ?? 0));
    rest = rest.subarray(size === undefined ? start : start + contents.length + 1);
    return type === 'blob' ? contents : undefined;
  });
}
