import type { Context } from '../../context/context.ts';
import { fileNameFor } from '../../core/ids.ts';
import type { Repository } from '../../git/repository.ts';
import { withLock } from '../../state/lock.ts';
import { statePath } from '../../state/store.ts';
import { findRemoteBranch } from '../create/start-point.ts';
import { clashes } from './name-clash.ts';

const FILLER = new Set('a an and can could for i in is it my of on our please that the this to we with you'.split(' '));
const LONGEST_NAME = 40;

/** Has `create` make a branch named after the first words of a task. Tasks that begin alike get different names. */
export function withNameForTask<T>(
  { repo, host }: Context,
  task: string,
  create: (name: string) => Promise<T>,
  suffix?: string,
): Promise<T> {
  const stem = suffix ? `${stemOf(task)}-${stemOf(suffix)}` : stemOf(task);
  // The stems `fix` and `fix-2` can both lead to the name `fix-2`, so they share a lock.
  const family = stem.replace(/(-\d+)+$/, '');
  return withLock(host, statePath(repo, 'locks', `name-${fileNameFor(family)}`), async () =>
    create(await unusedName(repo, stem)),
  );
}

function stemOf(task: string): string {
  const words =
    task
      .toLowerCase()
      .replace(/['’]/g, '')
      .match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  const telling = words.filter((word) => !FILLER.has(word)).slice(0, 5);
  while (telling.length > 1 && telling.join('-').length > LONGEST_NAME) telling.pop();
  return [...telling.join('-')].slice(0, LONGEST_NAME).join('') || 'task';
}

async function unusedName(repo: Repository, stem: string): Promise<string> {
  const taken = await repo.refs.names('refs/heads/');
  for (let number = 1; ; number++) {
    const name = number === 1 ? stem : `${stem}-${number}`;
    if (!taken.some((other) => clashes(name, other)) && !(await findRemoteBranch(repo, name))) return name;
  }
}
