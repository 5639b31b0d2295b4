export type WorkspaceErrorCode = never;
