import { Failure } from '../core/failure.ts';
import type { Env } from '../core/host.ts';
import { strong } from '../core/text.ts';
import { claude } from './programs/claude.ts';
import { codex } from './programs/codex.ts';
import { gemini } from './programs/gemini.ts';
import { opencode } from './programs/opencode.ts';
import type { AgentProgram } from './programs/program.ts';
import { BRIEFED_VARIABLE, LAUNCH_VARIABLE, UNATTENDED_VARIABLE } from './variables.ts';

/** The agents with built-in support, in order of preference. Any other agent is run as a plain command line. */
export const PROGRAMS = { claude, codex, gemini, opencode };

export type KnownAgent = keyof typeof PROGRAMS;

export const KNOWN_AGENTS = Object.keys(PROGRAMS) as KnownAgent[];

export function isKnownAgent(name: string): name is KnownAgent {
  return Object.hasOwn(PROGRAMS, name);
}

export function requireKnownAgent(name: string): KnownAgent {
  if (isKnownAgent(name)) return name;
  const hint = `Choose one of ${KNOWN_AGENTS.join(', ')}. Any other agent works without set-up`;
  throw new Failure('usage', `There are no hooks or skills for ${strong(name)}`, { hint });
}

/** Undefined for an agent with no built-in support. */
export function programNamed(name: string): AgentProgram | undefined {
  return isKnownAgent(name) ? PROGRAMS[name] : undefined;
}

/** Unsets the variables that identify the calling agent, so that a child process such as tmux is not taken for it. */
export function outsideAnyAgent(): Env {
  const theirs = Object.values(PROGRAMS).flatMap((program) =>
    [program.markerVariable ?? [], program.conversationVariable ?? []].flat(),
  );
  const names = [LAUNCH_VARIABLE, UNATTENDED_VARIABLE, BRIEFED_VARIABLE, ...theirs];
  return Object.fromEntries(names.map((name) => [name, undefined]));
}
