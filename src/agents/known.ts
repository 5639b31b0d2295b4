import { join } from 'node:path';
import { type Host, homeDirectory, xdgDirectory } from '../core/host.ts';

/** In order of preference. */
export const KNOWN_AGENTS = ['claude', 'codex', 'gemini', 'opencode'] as const;

export type KnownAgent = (typeof KNOWN_AGENTS)[number];

export function isKnownAgent(name: string): name is KnownAgent {
  return KNOWN_AGENTS.some((known) => known === name);
}

/** Where an agent keeps the user's settings, skills and conversations. */
export function agentDirectory(host: Host, agent: KnownAgent): string {
  const { env } = host;
  const home = homeDirectory(host);
  return {
    claude: env.CLAUDE_CONFIG_DIR || join(home, '.claude'),
    codex: env.CODEX_HOME || join(home, '.codex'),
    gemini: join(env.GEMINI_CLI_HOME || home, '.gemini'),
    opencode: join(xdgDirectory(host, 'CONFIG'), 'opencode'),
  }[agent];
}
