export type SetupErrorCode = never;
