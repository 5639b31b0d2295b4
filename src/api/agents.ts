export type AgentErrorCode = never;
