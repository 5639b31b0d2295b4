// An agent that merges or finishes its own worktree keeps the directory until it exits.
import { rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { callingAgentIn } from '../../agents/sessions/calling-agent.ts';
import { isLive, readSessions } from '../../agents/sessions/session-file.ts';
import type { OperationKind } from '../../api/worktree.ts';
import { type Context, type Invocation, openContext } from '../../context/context.ts';
import { Failure, tolerate } from '../../core/failure.ts';
import { statOf } from '../../core/files.ts';
import { shellQuote, strong } from '../../core/text.ts';
import type { Sha } from '../../git/run.ts';
import { type Checkout, nameOf, type Worktree } from '../../git/worktrees/worktrees.ts';
import { identify, isAlive, type ProcessIdentity } from '../../platform/processes/liveness.ts';
import { startHelper } from '../../platform/run/helper.ts';
import { prepareRemovalHooks } from '../../project/hooks/remove-hooks.ts';
import { type Operation, readJournalEntry, runOperation } from '../../state/journal.ts';
import { checkoutStatePath, readStateUnlessDamaged, writeState } from '../../state/store.ts';
import { deleteBranch } from '../branch/delete.ts';
import { type LockedContext, withBranches } from '../branch/lock.ts';
import { protectionOf } from './protected-worktrees.ts';
import { removeWorktree } from './trash-worktree.ts';

interface RemovalToPostpone {
  branch: string;
  base: string;
  /** The branch's tip. If the branch gets newer commits, its worktree is in use again and stays. */
  tip: Sha;
  deletesBranch: boolean;
}

interface PostponedRemoval extends RemovalToPostpone {
  /** The journal entry that the removal is added to, so that one undo takes back the command and its removal. */
  operation: { id: string; kind: OperationKind };
  runsHooks: boolean;
  /** The processes that must exit first: the command that postponed the removal, and the agent's own. */
  awaited: ProcessIdentity[];
}

const LOOK_EVERY_MS = 1000;

const notePath = (worktree: Checkout): string => checkoutStatePath(worktree, 'removal.json');

/** If the command is run by an agent that works in the worktree, arranges the removal for later and returns true. */
export async function postponeForAgent(
  { host, repo, report, hooks }: Context,
  { entry: { id, kind } }: Operation,
  worktree: Worktree,
  removal: RemovalToPostpone,
): Promise<boolean> {
  const agent = callingAgentIn(host, worktree);
  if (agent.kind === 'none' || (await protectionOf(repo, worktree))) return false;
  const awaited = [identify() ?? [], agent.kind === 'independent' ? agent.processes : []].flat();
  const note: PostponedRemoval = { ...removal, operation: { id, kind }, runsHooks: hooks, awaited };
  writeState(notePath(worktree), note);
  if (agent.kind === 'independent') startHelper(host, 'remove-after-agent', [worktree.path], { cwd: repo.root });
  report.info(`The worktree of ${strong(removal.branch)} stays until its agent exits`);
  return true;
}

/** Returns once no agent is left in the worktree, or its removal is no longer postponed. */
export async function waitUntilUnused(worktree: Worktree, signal: AbortSignal): Promise<void> {
  const isInUse = (note: PostponedRemoval | undefined): boolean =>
    !!note && (note.awaited.some(isAlive) || readSessions(worktree).sessions.some(isLive));
  while (isInUse(readNote(worktree))) await sleep(LOOK_EVERY_MS, undefined, { signal });
}

/** Carries out the worktree's postponed removal, if it has one. A refusal is a warning, and the worktree stays. */
export async function removeIfPostponed(invocation: Invocation, worktree: Worktree): Promise<void> {
  if (!statOf(notePath(worktree))) return;
  // The last agent to leave removes the worktree.
  if (readSessions(worktree).sessions.some(isLive)) return;
  try {
    // The agent may have run for hours, so the repository is read afresh.
    const context = await openContext(invocation, worktree.path);
    await withBranches(context, [nameOf(worktree)], nameOf(worktree), async (locked) => {
      const note = readNote(worktree);
      rmSync(notePath(worktree), { force: true });
      if (note) await remove({ ...locked, hooks: note.runsHooks }, worktree, note);
    });
  } catch (error) {
    const { message, hint } = tolerate(error);
    invocation.report.warn(`The worktree was not tidied up. ${message}`, hint);
  }
}

async function remove(context: LockedContext, worktree: Worktree, note: PostponedRemoval): Promise<void> {
  const { repo } = context;
  const { branch, base, tip, deletesBranch } = note;
  const { id, kind } = note.operation;
  if (readJournalEntry(repo, id)?.status === 'undone' || (await repo.reread(worktree)).branch !== branch) return;
  if ((await repo.branchTip(branch)) !== tip) {
    const hint = `To go on with them, run git worktree-${kind} ${shellQuote(branch)}`;
    throw new Failure('unmerged', `${strong(branch)} has got new commits meanwhile`, { hint });
  }
  const hooks = await prepareRemovalHooks(context, [], { branch, path: worktree.path, target: base });
  await runOperation(repo, { kind, branches: [branch], resume: id }, async (operation) => {
    await removeWorktree(context, operation, { ...worktree, branch }, { hooks });
    if (deletesBranch) await deleteBranch(context, operation, branch, tip);
  });
}

function readNote(worktree: Worktree): PostponedRemoval | undefined {
  return readStateUnlessDamaged<PostponedRemoval>(notePath(worktree));
}
