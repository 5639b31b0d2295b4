// Plans a task list: one attempt for each task and agent, with how far the attempt's earlier runs got.
import type { Agent } from '../../agents/shell-command.ts';
import type { ListedTaskResult, TaskResult } from '../../api/tasks.ts';
import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import type { RunChoices } from '../run/active-run.ts';
import type { Placement } from '../run/create-worktree.ts';
import { requireAgent } from '../run/preflight.ts';
import { type PreviousRun, reviewPreviousRun } from '../run/previous-run.ts';
import { Run, requestKey } from '../run-record.ts';
import type { ListedTask } from './parse.ts';
import type { NamedList } from './read.ts';

export interface ListChoices extends RunChoices {
  jobs: number;
  /** For the tasks that have no parent. */
  placement: Placement;
  /** Ignores all earlier runs. */
  restart: boolean;
}

export interface Attempt {
  task: ListedTask;
  agent: Agent;
  /** The same agent's attempt at the task's parent. */
  parent: Attempt | undefined;
  /** The `requestKey` under which the attempt's runs are stored. */
  key: string;
  previous: PreviousRun;
}

/** In the list's order, with the attempts at one task side by side. */
export async function planAttempts(context: Context, list: NamedList, choices: ListChoices): Promise<Attempt[]> {
  const { repo } = context;
  const isContest = choices.agents.length > 1;
  if (isContest && choices.merge) {
    const hint = 'Leave out --merge. The summary gives the command that merges each attempt';
    throw new Failure('usage', 'With several agents nothing lands, as their attempts are to be compared', { hint });
  }
  const agents = (choices.agents.length > 0 ? choices.agents : [undefined]).map((name) => requireAgent(context, name));
  const attempts = new Map<ListedTask | undefined, Attempt[]>();
  for (const task of list.tasks) {
    const row: Attempt[] = [];
    for (const [index, agent] of agents.entries()) {
      // With only one agent, the key leaves the agent out, so that another agent can take over the failed tasks.
      const repeats = agents.slice(0, index).filter(({ command }) => command === agent.command).length;
      const contestant = isContest && [agent.command, repeats];
      const key = requestKey([list.identity, task.identity, choices.placement.base, contestant]);
      const previous = await reviewPreviousRun(
        repo,
        choices.restart ? undefined : Run.latest(repo, key),
        choices.merge,
      );
      row.push({ task, agent, parent: attempts.get(task.parent)?.[index], key, previous });
    }
    attempts.set(task, row);
  }
  return [...attempts.values()].flat();
}

export function listedResult({ task, previous }: Attempt, result: TaskResult): ListedTaskResult {
  return { ...result, line: task.line, parent_line: task.parent?.line, earlier: previous.kind === 'succeeded' };
}

/** For an attempt that has not started. */
export function unstartedResult(attempt: Attempt, status: 'pending' | 'skipped', reason?: string): ListedTaskResult {
  const { task, agent, previous } = attempt;
  const branch = previous.kind === 'unfinished' ? previous.run.branch() : undefined;
  const counts = { retries: 0, refused_tools: [], seconds: 0 };
  return listedResult(attempt, { status, task: task.text, agent: agent.name, branch, reason, ...counts });
}
