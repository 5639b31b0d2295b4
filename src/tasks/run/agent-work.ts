// The step of a run in which the agent works: on the task, or on the repair of a failed check or a conflict.
import { strong } from '../../core/text.ts';
import { withScratchStore } from '../../git/objects/scratch-store.ts';
import { treeOf } from '../../git/objects/trees.ts';
import type { Sha } from '../../git/run.ts';
import { noCommits } from '../../worktree/create/start-point.ts';
import type { RunEnding } from '../run-record.ts';
import type { ActiveRun } from './active-run.ts';
import { takeTurn } from './agent-turn.ts';

const GO_ON = 'Your last turn ended before this was done. See what is left of it, and finish it:';

type AgentWork = { kind: 'done' } | { kind: 'ended'; ending: RunEnding };

/** Has the agent carry out the run's pending prompt. A resumed run has none if the agent had already finished. */
export async function letAgentWork(active: ActiveRun): Promise<AgentWork> {
  const { context, run, agent, branch, onProgress } = active;
  if (!run.hasBegun()) run.update({ filesBefore: await treeOfFiles(active) });
  const { prompt, task, conversation, retries, filesBefore } = run.state;
  if (prompt === undefined) return { kind: 'done' };
  const isTask = prompt === task;
  onProgress({ phase: isTask ? 'working' : 'repairing' });
  context.report.info(`${conversation ? 'Resuming' : 'Starting'} ${strong(agent.name)} in ${branch}`);
  const wasCutShort = conversation && retries === 0;
  const turn = await context.report.during(`${strong(agent.name)} is at work`, () =>
    takeTurn(active, wasCutShort ? `${GO_ON}\n\n${prompt}` : prompt),
  );
  if (turn.kind === 'failed') return { kind: 'ended', ending: { status: 'agent_failed', reason: turn.reason } };
  if (isTask && (await treeOfFiles(active)) === filesBefore)
    return { kind: 'ended', ending: { status: 'no_change', reason: `${agent.name} finished without changing a file` } };
  run.update({ prompt: undefined });
  return { kind: 'done' };
}

/** A tree of every file as it is now, committed or not. */
async function treeOfFiles({ context: { repo }, worktree, branch }: ActiveRun): Promise<Sha> {
  const { head } = await repo.reread(worktree);
  if (!head) throw noCommits(branch);
  return withScratchStore(repo, async (scratch) => treeOf(scratch.git, await scratch.snapshot(worktree, head)));
}
