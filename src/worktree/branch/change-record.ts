import type { Repository } from '../../git/repository.ts';
import type { Operation } from '../../state/journal.ts';
import { type BranchRecord, replaceRecord } from '../../state/records.ts';

type Fields = Partial<BranchRecord>;

/** As `replaceRecord`, as a step that undo can reverse. */
export function changeRecord(
  repo: Repository,
  operation: Operation,
  branch: string,
  change: (record: BranchRecord | undefined) => BranchRecord | undefined,
  cause?: string,
): Promise<void> {
  return replaceRecord(repo, branch, (before) => {
    const after = change(before);
    const changed = keysOf(before, after).filter((key) => !sameField(before, after, key));
    const only = (record: Fields | undefined): Fields | undefined =>
      record && Object.fromEntries(changed.map((key) => [key, record[key]]));
    if (changed.length > 0)
      operation.record({ kind: 'record', branch, before: only(before), after: only(after), cause });
    return after;
  });
}

/** Changes some fields of a record, if there is one. */
export function amendRecord(
  repo: Repository,
  operation: Operation,
  branch: string,
  fields: Fields,
  cause?: string,
): Promise<void> {
  return changeRecord(repo, operation, branch, (record) => record && { ...record, ...fields }, cause);
}

export function keysOf(a: Fields | undefined, b: Fields | undefined): (keyof Fields)[] {
  return Object.keys({ ...a, ...b }) as (keyof Fields)[];
}

export function sameField(a: Fields | undefined, b: Fields | undefined, key: keyof Fields): boolean {
  return JSON.stringify(a?.[key]) === JSON.stringify(b?.[key]);
}
