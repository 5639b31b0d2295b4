import { Failure } from '../../core/failure.ts';
import { strong } from '../../core/text.ts';
import type { Repository } from '../../git/repository.ts';

/** Refuses a branch name that git cannot store beside an existing branch, here or on a disk that ignores case. */
export async function requireFreeName(repo: Repository, name: string, renaming?: string): Promise<void> {
  const clash = (await repo.refs.names('refs/heads/')).find((other) => other !== renaming && clashes(name, other));
  if (clash === undefined) return;
  const message =
    clash === name
      ? `There is already a branch ${strong(name)}`
      : `A branch ${strong(name)} cannot exist beside the branch ${strong(clash)}`;
  throw new Failure('name_clash', message, { hint: 'Choose another name' });
}

/** Whether the names are the same, or one is a directory of the other, or they first differ only in case. */
export function clashes(a: string, b: string): boolean {
  const [ours, theirs] = [a.split('/'), b.split('/')];
  const fork = ours.findIndex((part, index) => part !== theirs[index]);
  return fork < 0 || fork === theirs.length || ours[fork]?.toLowerCase() === theirs[fork]?.toLowerCase();
}
