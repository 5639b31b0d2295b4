import type { GitConfig } from '../config/read-config.ts';
import type { Git, Sha } from '../run.ts';

/** Git knows this tree without having it stored. */
export function emptyTree(config: GitConfig): Sha {
  return config.get('extensions.objectFormat') === 'sha256'
    ? '6ef19b41225c5369f1c104d45d8d85efa9b057b53b14b4b9b939dd74decc5321'
    : '4b825dc642cb6eb9a060e54bf8d69288fbee4904';
}

export function treeOf(git: Git, commit: Sha): Promise<Sha> {
  return git.text(['rev-parse', `${commit}^{tree}`]);
}

export function readBlob(git: Git, blob: Sha): Promise<Buffer> {
  return git.bytes(['cat-file', 'blob', blob]);
}

/** Undefined if the tree or commit has no such file. */
export async function readFileAt(git: Git, tree: Sha, path: string): Promise<Buffer | undefined> {
  const chunks: Buffer[] = [];
  const onOutput = (chunk: Buffer): void => void chunks.push(chunk);
  const { status } = await git.run(['cat-file', 'blob', `${tree}:${path}`], { onOutput, allow: [128] });
  return status === 0 ? Buffer.concat(chunks) : undefined;
}

export function writeBlob(git: Git, contents: Buffer): Promise<Sha> {
  return git.text(['hash-object', '-w', '--no-filters', '--stdin'], { input: contents });
}
