import { claude } from './programs/claude.ts';
import { codex } from './programs/codex.ts';
import { gemini } from './programs/gemini.ts';
import { opencode } from './programs/opencode.ts';
import type { AgentProgram } from './programs/program.ts';

/** In order of preference. */
export const PROGRAMS = { claude, codex, gemini, opencode };

export type KnownAgent = keyof typeof PROGRAMS;

export const KNOWN_AGENTS = Object.keys(PROGRAMS) as KnownAgent[];

export function isKnownAgent(name: string): name is KnownAgent {
  return Object.hasOwn(PROGRAMS, name);
}

/** Undefined for an agent that is only a command line. */
export function programNamed(name: string): AgentProgram | undefined {
  return isKnownAgent(name) ? PROGRAMS[name] : undefined;
}
