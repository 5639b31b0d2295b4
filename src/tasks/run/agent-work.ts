// The agent's turns in a run: the task, then a repair for each failed check or conflict.
import { strong } from '../../core/text.ts';
import { withScratchStore } from '../../git/objects/scratch-store.ts';
import { treeOf } from '../../git/objects/trees.ts';
import type { Sha } from '../../git/run.ts';
import { waitForBackgroundHooks } from '../../project/background/wait-before-checks.ts';
import { noCommits } from '../../worktree/create/start-point.ts';
import type { RunEnding } from '../run-record.ts';
import type { ActiveRun } from './active-run.ts';
import { takeTurn } from './agent-turn.ts';
import { deliver } from './check-and-land.ts';

const GO_ON = 'Your last turn ended before this was done. See what is left of it, and finish it:';

export async function work(active: ActiveRun): Promise<RunEnding> {
  const { context, run, agent, worktree, options, onProgress } = active;
  if (!run.state.filesBefore) run.update({ filesBefore: await filesOf(active) });
  for (let retries = 0; ; retries++) {
    const turn = await carryOutPrompt(active);
    if (turn.kind === 'ended') return turn.ending;
    onProgress({ phase: options.merge ? 'merging' : 'checking' });
    if (retries === 0 && options.hasChecks) await waitForBackgroundHooks(context, worktree);

    const delivery = await deliver(active);
    if (delivery.kind === 'ended' || retries >= options.retries) return delivery.ending;
    const count = `${retries + 1} of ${options.retries}`;
    context.report.info(`${delivery.ending.reason}. Handing it back to ${strong(agent.name)} (${count})`);
    run.update({ prompt: delivery.prompt, retries: retries + 1 });
  }
}

async function carryOutPrompt(active: ActiveRun): Promise<{ kind: 'done' } | { kind: 'ended'; ending: RunEnding }> {
  const { context, run, agent, branch, onProgress } = active;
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
  if (isTask && (await filesOf(active)) === filesBefore)
    return { kind: 'ended', ending: { status: 'no_change', reason: `${agent.name} finished without changing a file` } };
  run.update({ prompt: undefined });
  return { kind: 'done' };
}

/** A tree of every file as it is now, committed or not. */
async function filesOf({ context: { repo }, worktree, branch }: ActiveRun): Promise<Sha> {
  const { head } = await repo.reread(worktree);
  if (!head) throw noCommits(branch);
  return withScratchStore(repo, async (scratch) => treeOf(scratch.git, await scratch.snapshot(worktree, head)));
}
