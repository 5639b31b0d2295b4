// Commits, rebases and checks the agent's work through worktree/merge/, and with `--merge` lands it.

import { fstatSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ErrorCode } from '../../api/errors.ts';
import { toFailure, tolerate } from '../../core/failure.ts';
import { renderStrong } from '../../core/text.ts';
import { maskSecrets } from '../../secrets/mask.ts';
import { baseOf } from '../../state/records.ts';
import { renderTemplate } from '../../template/render.ts';
import { conflictPrompt } from '../../worktree/merge/conflict/resolve-with-agent.ts';
import { type MergeOptions, mergeWorktree } from '../../worktree/merge/merge.ts';
import { readyToMerge } from '../../worktree/merge/special-cases/without-landing.ts';
import { ConflictFailure } from '../../worktree/rebase/conflict-failure.ts';
import { readPaused } from '../../worktree/rebase/paused-rebase.ts';
import { readTail } from '../log.ts';
import type { RunEnding } from '../run-record.ts';
import type { ActiveRun } from './active-run.ts';
import { findLanding } from './find-landing.ts';
import { sizeBetween } from './result.ts';

/** For work that can be repaired, `prompt` asks the agent for another try, and `ending` applies if no try is left. */
type CheckOutcome = { kind: 'ended'; ending: RunEnding } | { kind: 'repairable'; ending: RunEnding; prompt: string };

const LONGEST_OUTPUT_BYTES = 12_000;
/** What an agent can repair: a failed hook (git's too), files that a check changed, and conflict markers. */
const FAILED_CHECKS: ErrorCode[] = ['hook_failed', 'commit_rejected', 'dirty', 'unresolved_conflicts'];

export async function checkAndLand(active: ActiveRun): Promise<CheckOutcome> {
  const { context, run, branch, worktree, options, log } = active;
  const logStart = fstatSync(log).size;
  const request = { branch, conflict: readPaused(worktree)?.conflicts ? ('continue' as const) : undefined };
  try {
    return { kind: 'ended', ending: await (options.merge ? land(active, request) : checkOnly(active, request)) };
  } catch (error) {
    const failure = tolerate(error);
    const reason = renderStrong(failure.message);
    if (failure instanceof ConflictFailure) {
      const { paused, files = [] } = failure;
      const prompt = await conflictPrompt(context, paused, files);
      return { kind: 'repairable', ending: { status: 'conflict', reason, files }, prompt };
    }
    if (!FAILED_CHECKS.includes(failure.code)) throw failure;
    const output = readTail(run.path('log'), LONGEST_OUTPUT_BYTES, logStart);
    const prompt = await repairPrompt(active, reason, output);
    return { kind: 'repairable', ending: { status: 'checks_failed', reason }, prompt };
  }
}

async function checkOnly(active: ActiveRun, request: MergeOptions): Promise<RunEnding> {
  const { commits } = await readyToMerge(active.context, request);
  return commits > 0 ? { status: 'ready' } : nothingToAdd(active);
}

async function land(active: ActiveRun, request: MergeOptions): Promise<RunEnding> {
  const { context, run, isResumed } = active;
  const { repo } = context;
  // A run that was killed just after its landing has only the tidying left.
  const earlier = isResumed ? await findLanding(repo, run) : undefined;
  try {
    const how = { keep: false, keepIfEmpty: !earlier, foreseeConflicts: false };
    const { result, landed } = await mergeWorktree(context, { ...request, ...how });
    if (!landed?.commits) return earlier ?? nothingToAdd(active);
    const size = await sizeBetween(repo, landed.onto, landed.tip);
    return { status: 'merged', target: result.target, commit: landed.tip, size, operation: result.operation };
  } catch (error) {
    // If the work has already landed, a later failure or the time limit is only a warning.
    const landing = await findLanding(repo, run);
    if (!landing) throw error;
    const { message, hint } = toFailure(error);
    context.report.warn(message, hint);
    return landing;
  }
}

async function nothingToAdd({ context, branch }: ActiveRun): Promise<RunEnding> {
  return { status: 'no_change', reason: `${branch} has nothing to add to ${await baseOf(context.repo, branch)}` };
}

function repairPrompt({ context, run }: ActiveRun, failure: string, output: string): Promise<string> {
  const template = join(context.host.packageRoot, 'prompts', 'repair-checks.md');
  const variables = { failure, output: maskSecrets(output), task: run.state.task };
  return renderTemplate(readFileSync(template, 'utf8'), variables, template);
}
