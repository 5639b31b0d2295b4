// An alias is a branch name that is a symbolic ref to another branch, such as a `master` kept after a rename to `main`.
import type { Git } from '../run.ts';
import type { RefStore } from './stores/ref-store.ts';

const HEADS = 'refs/heads/';
/** The longest chain of symbolic refs that git follows. */
export const MOST_HOPS = 5;

/** Undefined for a ref that is not a local branch. */
export function branchOfRef(ref: string | undefined): string | undefined {
  return ref?.startsWith(HEADS) ? ref.slice(HEADS.length) : undefined;
}

/** The branch that a name finally stands for: the name itself, unless it is an alias. */
export async function followAliases(refs: RefStore, name: string, hops = MOST_HOPS): Promise<string> {
  const next = hops > 0 ? branchOfRef(await refs.target(HEADS + name)) : undefined;
  return next ? followAliases(refs, next, hops - 1) : name;
}

/** Deletes an alias, and leaves the branch that it stands for alone. */
export async function deleteAliasRef(git: Git, alias: string): Promise<void> {
  await git.run(['symbolic-ref', '--delete', HEADS + alias]);
}

/** `target` is a full ref. */
export async function createAliasRef(git: Git, alias: string, target: string): Promise<void> {
  await git.run(['symbolic-ref', HEADS + alias, target]);
}
