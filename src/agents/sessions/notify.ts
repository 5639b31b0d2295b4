import type { AgentState } from '../../api/agents.ts';
import type { Context } from '../../context/context.ts';
import type { Host } from '../../core/host.ts';
import { printable } from '../../core/text.ts';
import { nameOf } from '../../git/worktrees/worktrees.ts';
import { notifyDesktop } from '../../platform/desktop-notification.ts';
import { startHelper } from '../../platform/run/helper.ts';
import { runProcess } from '../../platform/run/run-program.ts';
import { SHELL } from '../../platform/shell.ts';
import { repositoryName } from '../../state/repositories.ts';

const LONGEST_NOTIFICATION_MS = 60_000;

/** Notifies the user, in the background, that an agent in the worktree at `path` now needs attention. */
export function notifyInBackground(host: Host, path: string, agent: string, state: AgentState): void {
  if (state !== 'busy' && state !== 'idle') startHelper(host, 'agent-notify', [agent, state], { cwd: path });
}

/** Shows a desktop notification and runs `notifyCommand`, where the settings ask for them. Failures are ignored. */
export async function notify({ host, repo, settings }: Context, agent: string, state: string): Promise<void> {
  const worktree = await repo.requireCurrentWorktree();
  const message = printable(`${agent} ${state === 'failed' ? 'has' : 'is'} ${state} in ${nameOf(worktree)}`);
  const options = { cwd: worktree.path, signal: AbortSignal.timeout(LONGEST_NOTIFICATION_MS) };
  const env = {
    WORKTREE_AGENT: agent,
    WORKTREE_AGENT_STATE: state,
    WORKTREE_BRANCH: worktree.branch ?? '',
    WORKTREE_PATH: worktree.path,
    WORKTREE_MESSAGE: message,
  };
  const command = settings.get('notifyCommand');
  // The setting is read inside the promise, so that an invalid value does not keep the command from running.
  const showOnDesktop = async (): Promise<void> => {
    if (settings.get('notify')) await notifyDesktop(host, printable(repositoryName(repo.root)), message, options);
  };
  await Promise.allSettled([showOnDesktop(), command && runProcess(host, SHELL, ['-c', command], { ...options, env })]);
}
