import type { Reporter } from '../../core/reporter.ts';
import { strong } from '../../core/text.ts';

/** What set-up would do to one file. All changes are planned before any is applied, so one bad file stops them all. */
export interface FileChange {
  path: string;
  /** Absent if the file is as it should be. */
  apply?: () => void;
  /** The user wrote or edited the file. */
  isEditedByUser?: true;
}

export function summarize(changes: readonly FileChange[]): { path: string; changed: boolean }[] {
  return changes.map(({ path, apply }) => ({ path, changed: apply !== undefined }));
}

export function applyChanges(report: Reporter, changes: readonly FileChange[]): void {
  for (const { path, apply, isEditedByUser } of changes) {
    apply?.();
    if (isEditedByUser) report.warn(`Left ${strong(path)} alone, as it has been edited`, 'To be rid of it, delete it');
  }
}
