export type CommitErrorCode = never;
