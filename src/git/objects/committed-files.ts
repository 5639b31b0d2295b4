import type { Git, Sha } from '../run.ts';

/**
 * Each path's contents in a commit, following symbolic links. Undefined for what is no file. No path may hold a
 * newline.
 */
export async function readCommittedFiles(
  git: Git,
  commit: Sha,
  paths: readonly string[],
): Promise<(Buffer | undefined)[]> {
  const input = paths.map((path) => `${commit}:${path}\n`).join('');
  let rest = await git.bytes(['cat-file', '--batch', '--follow-symlinks'], { input });
  return paths.map(() => {
    const start = rest.indexOf('\n') + 1;
    const [, type, size] = /(\w+) (\d+)\n$/.exec(rest.toString('utf8', 0, start)) ?? [];
    const contents = rest.subarray(start, start + Number(size ?? 0));
    rest = rest.subarray(size === undefined ? start : start + contents.length + 1);
    return type === 'blob' ? contents : undefined;
  });
}

/** Undefined if the tree or commit has no such file. */
export async function readFileAt(git: Git, tree: Sha, path: string): Promise<Buffer | undefined> {
  const chunks: Buffer[] = [];
  const onOutput = (chunk: Buffer): void => void chunks.push(chunk);
  const { status } = await git.run(['cat-file', 'blob', `${tree}:${path}`], { onOutput, allow: [128] });
  return status === 0 ? Buffer.concat(chunks) : undefined;
}
