import { existsSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import type { Context } from '../context/context.ts';
import { Failure } from '../core/failure.ts';
import type { Host } from '../core/host.ts';
import { strong } from '../core/text.ts';
import { findProgram } from '../platform/run/find-program.ts';
import { readRecord } from '../state/records.ts';
import { type Agent, parseAgent } from './command-line.ts';
import { KNOWN_AGENTS } from './known.ts';

const CHOOSE_HINT = `Install one of ${KNOWN_AGENTS.join(', ')}, or name another: git config --global worktree-llm.agent <command>`;

/** The agent that was asked for, else the setting's, else the one last started on the branch, else the first on PATH. */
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
  return new Failure('no_agent', 'No coding agent was found on PATH', { hint: CHOOSE_HINT });
}

/**
 * Whether the agent's program is installed. True also where only starting it could tell: the shell expands its name, or
 * it lies in the worktree.
 */
function mayBeInstalled(host: Host, { program }: Agent): boolean {
  if (program === undefined) return true;
  if (program.includes('/')) return !isAbsolute(program) || existsSync(program);
  return findProgram(host, program) !== undefined;
}
