// Reads an agent's settings, and asks its program. Failures are silent, as the agent itself reports them when it
// starts.
import { type ParseError, parse as parseJsonc } from 'jsonc-parser';
import { parse as parseToml } from 'smol-toml';
import { bestEffort } from '../../core/failure.ts';
import { readText } from '../../core/files.ts';
import { runProcess } from '../../platform/run/run-program.ts';
import { invocationOf } from '../command-line.ts';
import type { AgentStart } from './program.ts';

const LONGEST_ANSWER_MS = 30_000;

/** What the agent's program prints for these arguments, without the user's own. Undefined if it fails. */
export async function askProgram({ host, worktree, agent }: AgentStart, args: string[]): Promise<string | undefined> {
  const plain = { ...agent, command: agent.program ?? agent.command };
  const signal = AbortSignal.any([host.signal, AbortSignal.timeout(LONGEST_ANSWER_MS)]);
  const result = await runProcess(host, ...invocationOf(plain, args), { cwd: worktree.path, signal }).catch(
    () => undefined,
  );
  host.signal.throwIfAborted();
  return result?.status === 0 ? result.stdout : undefined;
}

/** Undefined unless the text is a JSON object or array, which may hold comments. */
export function parseJsonSettings<T extends object>(text: string): T | undefined {
  const errors: ParseError[] = [];
  const value = parseJsonc(text.trim(), errors, { allowTrailingComma: true });
  return errors.length === 0 && value instanceof Object ? value : undefined;
}

export function readJsonSettings<T extends object>(path: string): T | undefined {
  const text = bestEffort(() => readText(path));
  return text === undefined ? undefined : parseJsonSettings(text);
}

export function readTomlSettings<T extends object>(path: string): T | undefined {
  try {
    const text = readText(path);
    if (text === undefined) return undefined;
    return parseToml(text.trim()) as T;
  } catch {
    return undefined;
  }
}
