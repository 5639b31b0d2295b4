// A rebase of ours that has stopped at a conflict, or was killed.
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Failure } from '../core/failure.ts';
import { statOf } from '../core/files.ts';
import { listed, shellQuote, strong } from '../core/text.ts';
import { stagePaths } from '../git/checkout.ts';
import type { Sha } from '../git/git.ts';
import { changedPaths, isAncestor } from '../git/history.ts';
import { abortRebase, continueRebase, type Rebase, rebaseStoppedAt } from '../git/rebase.ts';
import { updateRefs } from '../git/refs.ts';
import { pathsOf, readStatus } from '../git/status.ts';
import type { Worktree } from '../git/worktrees.ts';
import type { Context } from '../state/context.ts';
import { type Operation, runOperation } from '../state/journal.ts';
import type { BranchStep } from '../state/steps.ts';
import { checkoutStatePath, readState, writeState } from '../state/store.ts';
import { amendRecord } from './bookkeeping.ts';
import { withBranches } from './branch-lock.ts';
import type { MergeChoices } from './merge-choices.ts';
import { makePrivateDirectory, trashPath } from './trash.ts';

export interface PausedRebase {
  command: 'merge' | 'sync';
  operation: string;
  branch: string;
  target: string;
  onto: Sha;
  /** Absent while git is at work, so a note without it and without its process is from a crash. */
  conflicts?: string[];
  /** What a merge was asked to do. */
  choices?: MergeChoices;
  /** The branch that a sync was asked for. */
  scope?: string;
}

const CONFLICT_MARKER = /^(<{7} |>{7} [0-9a-f]{7})/m;

const notePath = (worktree: Worktree): string => checkoutStatePath(worktree, 'rebase.json');

export function readPaused(worktree: Worktree | undefined): PausedRebase | undefined {
  const paused = worktree && readState<PausedRebase>(notePath(worktree));
  return paused?.branch === worktree?.branch ? paused : undefined;
}

export function writePaused(worktree: Worktree, paused: PausedRebase): void {
  writeState(notePath(worktree), paused);
}

export function conflictFailure(
  { path }: Worktree,
  { command, branch, target }: PausedRebase,
  files: string[],
): Failure {
  const run = `git worktree-${command}${command === 'merge' ? ` ${shellQuote(branch)}` : ''}`;
  const others = command === 'merge' ? '--resolve hands it to the agent, and --abort' : '--abort';
  const hint = `Resolve it in ${shellQuote(path)}, then run ${run} --continue; ${others} gives up`;
  const where = files.length > 0 ? ` in ${strong(listed(files))}` : '';
  return new Failure('conflict', `${strong(branch)} conflicts with ${target}${where}; ${target} is untouched`, {
    hint,
    files,
  });
}

/** Notes where a rebase has got to. */
export async function settleRebase(
  { repo, report }: Context,
  operation: Operation,
  worktree: Worktree,
  paused: PausedRebase,
  result: Rebase,
): Promise<void> {
  const { branch, target, onto } = paused;
  if (result.kind === 'conflict') return writePaused(worktree, { ...paused, conflicts: result.files });
  const step = openStep(operation, branch);
  const after = await repo.branchTip(branch);
  if (step && step.before === after) operation.forget(step);
  else if (step) operation.complete(step, { after });
  rmSync(notePath(worktree), { force: true });
  // Someone may have aborted it by hand.
  if (!after || !(await isAncestor(repo.git, onto, after))) return;
  await amendRecord(repo, operation, branch, { forkPoint: onto });
  report.done(`Rebased ${strong(branch)} onto ${target}`);
}

/** Stages what was resolved, and goes on. The caller holds the branch's lock. */
export async function resumeRebase(
  context: Context,
  operation: Operation,
  stale: Worktree,
  paused: PausedRebase,
): Promise<Rebase> {
  const { repo } = context;
  const worktree = await repo.reread(stale);
  let result: Rebase = { kind: 'done' };
  if (worktree.paused === 'rebase') {
    const git = repo.at(worktree);
    const status = await readStatus(git, { untracked: 'no' });
    const unmerged = pathsOf(status, 'unmerged');
    // A conflict over a deleted or binary file has no markers, so only an edit shows that someone has decided it.
    const open = [...new Set([...unmerged, ...(paused.conflicts ?? [])])].filter(
      (path) => hasMarkers(join(worktree.path, path)) || (unmerged.includes(path) && !wasEdited(worktree, path)),
    );
    if (open.length > 0) return { kind: 'conflict', files: open };
    await stagePaths(git, pathsOf(status.filter(({ submodule }) => !submodule)));
    result = await continueRebase(git);
  }
  await settleRebase(context, operation, worktree, paused, result);
  return result;
}

/** Puts the branch back as it was before the rebase. Edits made since it stopped are kept in the trash. */
export async function abandonRebase(
  context: Context,
  operation: Operation,
  stale: Worktree,
  paused: PausedRebase,
): Promise<void> {
  const { repo } = context;
  const worktree = await repo.reread(stale);
  if (worktree.paused === 'rebase') {
    await saveEdits(context, operation, worktree, paused);
    await abortRebase(repo.at(worktree));
  }
  await settleRebase(context, operation, worktree, paused, { kind: 'done' });
}

/** As `abandonRebase`, and takes back the squash that came before it. */
export async function abortPaused(
  context: Context,
  operation: Operation,
  worktree: Worktree,
  paused: PausedRebase,
): Promise<void> {
  const { repo } = context;
  const { branch } = paused;
  await abandonRebase(context, operation, worktree, paused);
  const last = operation.entry.steps
    .filter((step) => step.kind === 'branch')
    .findLast((step) => step.branch === branch);
  if (!paused.choices?.squash || !last?.squash || !last.before || last.after !== (await repo.branchTip(branch))) return;
  await updateRefs(
    repo.git,
    [{ ref: `refs/heads/${branch}`, to: last.before, expect: last.after }],
    'worktree-llm: abort',
  );
  operation.forget(last);
}

/** Clears away a rebase of ours that was killed, or that someone has since ended by hand. One at a conflict stays. */
export async function recoverRebase(context: Context, stale: Worktree): Promise<Worktree> {
  const { repo, report } = context;
  const branch = readPaused(stale)?.branch;
  if (!branch || stale.missing) return stale;
  return withBranches(context, [branch], `the recovery of ${branch}`, async () => {
    const worktree = await repo.reread(stale);
    const paused = readPaused(worktree);
    if (!paused || (paused.conflicts && worktree.paused)) return worktree;
    if (worktree.paused) report.info(`Taking back an interrupted rebase of ${strong(branch)}`);
    await runOperation(repo, { kind: paused.command, branches: [branch], resume: paused.operation }, (operation) =>
      abandonRebase(context, operation, worktree, paused),
    );
    return repo.reread(worktree);
  });
}

function openStep({ entry }: Operation, branch: string): BranchStep | undefined {
  return entry.steps
    .filter((step) => step.kind === 'branch')
    .find((step) => step.branch === branch && step.after === undefined);
}

function hasMarkers(path: string): boolean {
  return !!statOf(path)?.isFile() && CONFLICT_MARKER.test(readFileSync(path, 'latin1'));
}

function wasEdited({ path, gitDir }: Worktree, file: string): boolean {
  const stats = statOf(join(path, file));
  return !stats || (!stats.isDirectory() && stats.ctimeMs > rebaseStoppedAt(gitDir));
}

async function saveEdits(
  { repo, report }: Context,
  operation: Operation,
  worktree: Worktree,
  { branch }: PausedRebase,
): Promise<void> {
  const git = repo.at(worktree);
  const status = await readStatus(git, { untracked: 'all' });
  const tip = await repo.branchTip(branch);
  const restored = new Set(tip && worktree.head ? await changedPaths(git, worktree.head, tip) : []);
  const files = pathsOf(status.filter(({ kind, path }) => kind !== 'untracked' || restored.has(path))).filter(
    (file) => statOf(join(worktree.path, file)) && wasEdited(worktree, file),
  );
  if (files.length === 0) return;
  const saved = trashPath(repo, operation.entry.id);
  makePrivateDirectory(saved);
  for (const file of files) cpSync(join(worktree.path, file), join(saved, file), { verbatimSymlinks: true });
  report.info(`Kept your edits to ${strong(listed(files))} in ${saved}`);
}
