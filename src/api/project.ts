export type ProjectErrorCode = never;
