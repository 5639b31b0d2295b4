import type { Repository } from '../../git/repository.ts';
import type { Operation } from '../../state/journal.ts';
import { type BranchRecord, replaceRecord } from '../../state/records.ts';

type RecordFields = Partial<BranchRecord>;

/** As `replaceRecord`, as a step that undo can reverse. `cause` is the other branch whose change led to this change. */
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
    const only = (record: RecordFields | undefined): RecordFields | undefined =>
      record && Object.fromEntries(changed.map((key) => [key, record[key]]));
    if (changed.length > 0)
      operation.record({ kind: 'record', branch, before: only(before), after: only(after), cause });
    return after;
  });
}

/** Changes some fields of a branch's record, if the branch has a record. */
export function amendRecord(
  repo: Repository,
  operation: Operation,
  branch: string,
  fields: RecordFields,
  cause?: string,
): Promise<void> {
  return changeRecord(repo, operation, branch, (record) => record && { ...record, ...fields }, cause);
}

export function keysOf(a: RecordFields | undefined, b: RecordFields | undefined): (keyof RecordFields)[] {
  return Object.keys({ ...a, ...b }) as (keyof RecordFields)[];
}

export function sameField(a: RecordFields | undefined, b: RecordFields | undefined, key: keyof RecordFields): boolean {
  return JSON.stringify(a?.[key]) === JSON.stringify(b?.[key]);
}
