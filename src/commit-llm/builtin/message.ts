import { posix } from 'node:path';
import { listed } from '../../core/text.ts';
import type { Material } from '../material.ts';
import { formatSubject } from '../voice/subject.ts';

/** A message from the diff alone, in the history's style. */
export function builtinMessage({ files, convention }: Material): string {
  const every = (status: string): boolean => files.every((file) => file.status === status);
  const verb = every('added') ? 'add' : every('deleted') ? 'remove' : 'update';
  const style = convention.style === 'conventional' ? 'conventional' : 'none';
  const names = listed(
    files.map(({ path }) => posix.basename(path)),
    2,
  );
  const first = (convention.capitalized ?? style === 'none') ? verb.charAt(0).toUpperCase() + verb.slice(1) : verb;
  return formatSubject({ style, type: 'chore', text: `${first} ${names}` });
}
