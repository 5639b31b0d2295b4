/** What set-up would do to one file. All are planned before any is applied, so a bad file stops the whole. */
export interface FileChange {
  path: string;
  /** Absent if the file is as it should be. */
  apply?: () => void;
  /** The file is the user's own, or they have edited ours. */
  foreign?: true;
}
