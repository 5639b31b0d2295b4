// Takes an agent's work through commit, rebase and checks, and with `--merge` onto the target.
import { fstatSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ErrorCode } from '../../api/errors.ts';
import { toFailure, tolerate } from '../../core/failure.ts';
import { renderStrong } from '../../core/text.ts';
import { maskSecrets } from '../../secrets/mask.ts';
import { readEntry } from '../../state/journal.ts';
import { baseOf } from '../../state/records.ts';
import { renderTemplate } from '../../template/render.ts';
import { conflictPrompt } from '../../worktree/merge/conflict/resolve-with-agent.ts';
import { type MergeOptions, mergeWorktree, readyToMerge } from '../../worktree/merge/merge.ts';
import { readPaused } from '../../worktree/rebase/paused-rebase.ts';
import { readTail } from '../log.ts';
import type { RunEnding } from '../run-record.ts';
import type { ActiveRun } from './active-run.ts';
import { findLanding, landingIn } from './previous-run.ts';

/** For work that can be repaired, `prompt` asks the agent for another try, and `ending` applies if no try is left. */
type Delivery = { kind: 'ended'; ending: RunEnding } | { kind: 'repairable'; ending: RunEnding; prompt: string };

const LONGEST_OUTPUT_BYTES = 12_000;
/** A hook of the project's or of git's has failed, a check has changed its files, or conflict markers were left. */
const FAILED_CHECKS: ErrorCode[] = ['hook_failed', 'commit_rejected', 'dirty', 'unresolved_conflicts'];

export async function deliver(active: ActiveRun): Promise<Delivery> {
  const { context, run, branch, worktree, options, log } = active;
  const start = fstatSync(log).size;
  const request = { branch, conflict: readPaused(worktree)?.conflicts ? ('continue' as const) : undefined };
  try {
    return { kind: 'ended', ending: await (options.merge ? merge(active, request) : check(active, request)) };
  } catch (error) {
    const failure = tolerate(error);
    const reason = renderStrong(failure.message);
    const paused = readPaused(await context.repo.reread(worktree));
    if (failure.code === 'conflict' && paused) {
      const { files = [] } = failure;
      const prompt = await conflictPrompt(context, paused, files);
      return { kind: 'repairable', ending: { status: 'conflict', reason, files }, prompt };
    }
    if (!FAILED_CHECKS.includes(failure.code)) throw failure;
    const output = readTail(run.path('log'), LONGEST_OUTPUT_BYTES, start);
    const prompt = await repairPrompt(active, reason, output);
    return { kind: 'repairable', ending: { status: 'checks_failed', reason }, prompt };
  }
}

async function check(active: ActiveRun, request: MergeOptions): Promise<RunEnding> {
  const { commits } = await readyToMerge(active.context, request);
  return commits > 0 ? { status: 'ready' } : nothingToAdd(active);
}

async function merge(active: ActiveRun, request: MergeOptions): Promise<RunEnding> {
  const { context, run, isResumed } = active;
  const { repo } = context;
  // A run that was killed just after its landing has only the tidying left.
  const earlier = isResumed ? await findLanding(repo, run) : undefined;
  try {
    const how = { keep: false, keepIfEmpty: !earlier, foreseeConflicts: false };
    const { commits, operation = '' } = await mergeWorktree(context, { ...request, ...how });
    return (commits > 0 ? await landingIn(repo, readEntry(repo, operation)) : earlier) ?? nothingToAdd(active);
  } catch (error) {
    // What goes wrong after the landing, the time limit included, does not take the work off the target.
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
