import { rmSync } from 'node:fs';
import { launchAgent } from '../../agents/launch.ts';
import type { WindowRequest } from '../../agents/tmux/detach.ts';
import type { HelperTask } from '../../cli/helper-task.ts';
import { openContext } from '../../context/context.ts';
import { toFailure } from '../../core/failure.ts';
import type { Env } from '../../core/host.ts';
import { readLine } from '../../platform/keyboard.ts';
import { readState } from '../../state/store.ts';
import { TerminalReporter } from '../../terminal/reporter.ts';
import { removeIfPostponed } from '../../worktree/remove/after-agent-exits.ts';

/** These describe the window's terminal. All other variables are those of the command that opened it. */
const TERMINAL_VARIABLES = ['TERM', 'TERM_PROGRAM', 'TERM_PROGRAM_VERSION', 'TMUX', 'TMUX_PANE', 'COLUMNS', 'LINES'];

/** `agent-window <request file>`: what runs in the tmux window of `git worktree-llm --detach`. */
const agentWindow: HelperTask = async (windowHost, [file = '']) => {
  const request = readState<WindowRequest>(file);
  if (!request) return 1;
  const terminal: Env = Object.fromEntries(TERMINAL_VARIABLES.map((name) => [name, windowHost.env[name]]));
  const host = { ...windowHost, cwd: request.path, env: { ...request.env, ...terminal }, gitEnv: {} };
  const report = new TerminalReporter(host);
  const context = await openContext({ host, report, yes: false, hooks: false });
  const worktree = await context.repo.requireCurrentWorktree();
  const detached = { launch: request.launch, onStart: () => rmSync(file, { force: true }) };
  const options = { ...request, env: {}, detached };
  const status = await launchAgent(context, worktree, request.agent, options).catch((error) => {
    report.fail(toFailure(error));
    return 1;
  });
  await removeIfPostponed(context, worktree);
  if (status === 0 || status > 128) return status;

  // The window would close with the agent, before the user could read the agent's last output.
  report.warn(`${request.agent.name} exited with status ${status}`, 'Press Enter to close this window');
  await readLine(host.signal);
  return status;
};

export default agentWindow;
