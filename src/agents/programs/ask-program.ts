import { runProcess } from '../../platform/run/run-program.ts';
import { invocationOf } from '../shell-command.ts';
import type { AgentStart } from './program.ts';

const LONGEST_ANSWER_MS = 30_000;

/** What the agent's program prints for `args` alone, without the user's arguments. Undefined if the program fails. */
export async function askProgram({ host, worktree, agent }: AgentStart, args: string[]): Promise<string | undefined> {
  const plain = { ...agent, command: agent.program ?? agent.command };
  const signal = AbortSignal.any([host.signal, AbortSignal.timeout(LONGEST_ANSWER_MS)]);
  const result = await runProcess(host, ...invocationOf(plain, args), { cwd: worktree.path, signal }).catch(
    () => undefined,
  );
  host.signal.throwIfAborted();
  return result?.status === 0 ? result.stdout : undefined;
}
