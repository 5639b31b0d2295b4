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

/** Points HEAD straight at a commit, and touches neither the index nor the files. */
export async function detachHead(git: Git, commit: string): Promise<void> {
  await git.run(['update-ref', '--no-deref', '-m', 'worktree-llm: undo', 'HEAD', commit]);
}
