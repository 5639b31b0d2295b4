// Which agent to start.
import { existsSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import type { Context } from '../context/context.ts';
import { Failure } from '../core/failure.ts';
import type { Host } from '../core/host.ts';
import { strong } from '../core/text.ts';
import { findProgram } from '../platform/run/find-program.ts';
import { readRecord } from '../state/records.ts';
import { KNOWN_AGENTS } from './known.ts';
import { type Agent, parseAgent } from './shell-command.ts';

/** The requested agent, else the setting's, else the branch's last agent, else the first known agent on PATH. */
export function chooseAgent(context: Context, branch: string | undefined, requested?: string): Agent | undefined {
  const { host, repo, settings } = context;
  const named = requested?.trim() || settings.get('agent');
  if (!named) {
    const candidates = [readRecord(repo, branch)?.agent ?? [], KNOWN_AGENTS].flat().map(parseAgent);
    return candidates.find((agent) => mayBeInstalled(host, agent));
  }
  const agent = parseAgent(named);
  if (mayBeInstalled(host, agent)) return agent;
  const source = requested ? '--agent' : 'worktree-llm.agent';
  const message = `${strong(agent.program || named)}, which ${source} names, is not installed`;
  throw new Failure('no_agent', message, { hint: `Install it, add it to PATH, or change ${source}` });
}

/** What to say when `chooseAgent` finds none. */
export function noAgent(): Failure {
  const hint = `Install one of ${KNOWN_AGENTS.join(', ')}, or name another: git config --global worktree-llm.agent <command>`;
  return new Failure('no_agent', 'No coding agent was found on PATH', { hint });
}

/**
 * Whether the agent's program is installed. True also where only starting the program could tell: the shell has to
 * expand its name, or its path is relative to the worktree.
 */
function mayBeInstalled(host: Host, { program }: Agent): boolean {
  if (program === undefined) return true;
  if (program.includes('/')) return !isAbsolute(program) || existsSync(program);
  return findProgram(host, program) !== undefined;
}
