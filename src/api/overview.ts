export type OverviewErrorCode = never;
