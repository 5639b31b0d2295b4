/** What the user asked of a merge. It is stored at a conflict, so that `--continue` does the same. */
export interface MergeChoices {
  into?: string;
  squash?: boolean;
  noFastForward?: boolean;
  message?: string;
  keep?: boolean;
  deleteBranch?: boolean;
  push?: boolean;
  force?: boolean;
}
