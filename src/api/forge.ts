export type ForgeErrorCode = never;
