import { programNamed } from '../../agents/known.ts';
import { readPane } from '../../agents/tmux/panes.ts';
import type { AgentOutputResult } from '../../api/tasks.ts';
import type { Context } from '../../context/context.ts';
import { printable } from '../../core/text.ts';
import { readTail } from '../log.ts';
import { findBranchAgents, findPane, noPane } from './find.ts';

/** One line of an agent's log can hold a whole file, so this much of its end is read for any number of lines. */
const LOG_TAIL_BYTES = 4_000_000;

/** The last lines of an agent's screen, or else of the log of the branch's unattended run. */
export async function readOutput(context: Context, argument: string, lines: number): Promise<AgentOutputResult> {
  const agents = await findBranchAgents(context, argument);
  const { branch, run } = agents;
  const lastLines = (text: string): string => text.split('\n').slice(-lines).join('\n');
  const found = await findPane(context, agents);
  if (found)
    return { branch, source: 'screen', text: lastLines(printable(await readPane(context.host, found.pane, lines))) };
  if (!run) throw noPane(context, agents);
  const log = run.path('log');
  const headless = programNamed(run.agentName())?.headless;
  return { branch, source: 'log', text: lastLines(readTail(log, LOG_TAIL_BYTES, 0, headless)), log };
}
