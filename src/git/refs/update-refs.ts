import type { Git, Sha } from '../run.ts';

export interface RefUpdate {
  ref: string;
  /** Undefined deletes the ref. */
  to: Sha | undefined;
  /** What the ref must hold for the update to happen; null if it must not exist. */
  expect?: Sha | null;
}

/** Makes all the updates or none. Deleting a symbolic ref never deletes the ref that it names. */
export async function updateRefs(git: Git, updates: readonly RefUpdate[], reason: string): Promise<void> {
  if (updates.length === 0) return;
  const lines = updates.map(({ ref, to, expect }) => {
    const verb = !to ? 'delete' : expect === null ? 'create' : 'update';
    return `${to ? '' : 'option no-deref\n'}${[verb, ref, to, expect].filter(Boolean).join(' ')}\n`;
  });
  await git.run(['update-ref', '-m', reason, '--stdin'], { input: lines.join('') });
}

/** The refs under a prefix such as `refs/heads/`, by the rest of their names. Symbolic refs are left out. */
export async function listRefs(git: Git, prefix: string, filters: readonly string[] = []): Promise<Map<string, Sha>> {
  const lines = await git.lines(['for-each-ref', '--format=%(objectname) %(refname) %(symref)', ...filters, prefix]);
  const refs = new Map<string, Sha>();
  for (const [sha = '', name = '', symbolic] of lines.map((line) => line.split(' '))) {
    if (!symbolic) refs.set(name.slice(prefix.length), sha);
  }
  return refs;
}

/** The rules of `git check-ref-format --branch`, without its expansion of `@{-1}`. */
export function isValidBranchName(name: string): boolean {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: git forbids them in names
  const forbidden = /^$|^[-/]|^(@|HEAD)$|[\x00-\x20\x7f~^:?*[\\]|\.\.|@\{|\/\/|(^|\/)\.|\.lock(\/|$)|[./]$/;
  return !forbidden.test(name);
}
