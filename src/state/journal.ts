// The journal: an entry for each command that changed something, which `git worktree-log` lists and undo reverses.
import { rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { OperationKind } from '../api/worktree.ts';
import { bestEffort } from '../core/failure.ts';
import { isInside, statOf } from '../core/files.ts';
import { randomId } from '../core/ids.ts';
import { DAY_MS } from '../core/text.ts';
import { listRefs } from '../git/refs/list-refs.ts';
import { updateRefs } from '../git/refs/update-refs.ts';
import type { Repository } from '../git/repository.ts';
import type { Sha } from '../git/run.ts';
import { identify, isAlive, type ProcessIdentity } from '../platform/processes/liveness.ts';
import { startHelper } from '../platform/run/helper.ts';
import { objectsToKeep, type Step } from './steps.ts';
import { readState, readStates, statePath, writeState } from './store.ts';
import { requireWritable } from './writable.ts';

export interface JournalEntry {
  id: string;
  kind: OperationKind;
  /** The branches that the operation was about, as the user would name them. */
  branches: string[];
  /** The time of the operation's last step, in UTC ISO 8601. */
  time: string;
  /** An operation that is `running` but has no live process was killed. */
  status: 'running' | 'done' | 'stopped' | 'undone';
  process?: ProcessIdentity;
  /** For a removal that an undo made: the undone operation's id. This entry can be undone only by naming its own id. */
  undoes?: string;
  /**
   * The directory that held the git directory. If the repository has moved since, the steps' paths below `home` have
   * moved with it.
   */
  home: string;
  /** The directory where the command was typed. A stored entry may lack this field. */
  cwd?: string;
  steps: Step[];
}

export const PIN_PREFIX = 'refs/worktree-llm/undo/';

const PATH_FIELDS = ['home', 'cwd', 'path', 'gitDir', 'trash', 'files', 'from', 'to'];

const entryPath = (repo: Repository, id: string): string => statePath(repo, 'operations', `${id}.json`);

/** One command's entry in the journal. Each step is recorded before it is taken, so a crash leaves none unknown. */
export class Operation {
  private readonly pinned = new Set<Sha>();

  constructor(
    private readonly repo: Repository,
    readonly entry: JournalEntry,
  ) {}

  /** Undefined while there is nothing to undo. */
  get id(): string | undefined {
    return this.entry.steps.length > 0 ? this.entry.id : undefined;
  }

  /** Records a step that is about to be taken. Ctrl-C also takes effect here: between steps, never inside one. */
  record<S extends Step>(step: S): S {
    this.recordAll([step]);
    return step;
  }

  /** For steps that are taken together. */
  recordAll(steps: readonly Step[]): void {
    this.repo.host.signal.throwIfAborted();
    const earlier = this.entry.steps;
    Object.assign(this.entry, { steps: [...earlier, ...steps], time: new Date().toISOString() });
    try {
      this.save();
    } catch (error) {
      // The steps will not be taken, so a later save must not list them.
      this.entry.steps = earlier;
      throw error;
    }
  }

  /** Adds what was learnt by taking the step. */
  complete<S extends Step>(step: S, outcome: Partial<S>): void {
    Object.assign(step, outcome);
    this.save();
  }

  /** For steps that were not taken after all, or were rolled back. */
  forget(...steps: Step[]): void {
    this.entry.steps = this.entry.steps.filter((step) => !steps.includes(step));
    this.save();
  }

  /** Runs `work`, and adds `names` to the entry's branches if `work` records any step. */
  async about<T>(names: readonly string[], work: () => Promise<T>): Promise<T> {
    const { branches, steps } = this.entry;
    const stepsBefore = steps.length;
    // The names are added beforehand, so that the entry has them even if the command is killed.
    this.entry.branches = [...new Set([...branches, ...names])];
    try {
      return await work();
    } finally {
      if (this.entry.steps.length === stepsBefore) this.entry.branches = branches;
    }
  }

  /** Takes in the steps that another command has added to this entry, which the next save would otherwise erase. */
  reload(): void {
    this.entry.steps = readJournalEntry(this.repo, this.entry.id)?.steps ?? [];
  }

  /** Protects the objects that undo needs from `git gc`. Call this before the last other ref to a commit goes. */
  async protectFromGc(): Promise<void> {
    const needed = new Set(
      this.entry.steps.flatMap(objectsToKeep).flatMap((sha) => (sha && !this.pinned.has(sha) ? sha : [])),
    );
    const updates = [...needed].map((sha) => ({ ref: `${PIN_PREFIX}${this.entry.id}/${sha}`, to: sha }));
    await updateRefs(this.repo.git, updates, 'worktree-llm: keep for undo');
    for (const sha of needed) this.pinned.add(sha);
  }

  /** The operation counts as undone once every step is. */
  saveAfterUndo(): void {
    if (this.entry.steps.every((step) => step.undone)) this.entry.status = 'undone';
    this.save();
  }

  save(): void {
    if (this.id) writeState(entryPath(this.repo, this.id), this.entry);
    else rmSync(entryPath(this.repo, this.entry.id), { force: true });
  }
}

/** Runs `work` as a new entry of the journal, or as more of the entry `resume`. An entry with no steps is dropped. */
export async function runOperation<T>(
  repo: Repository,
  { resume, ...about }: Pick<JournalEntry, 'kind' | 'branches' | 'undoes'> & { resume?: string },
  work: (operation: Operation) => Promise<T>,
): Promise<T> {
  requireWritable(repo);
  const earlier = resume ? readJournalEntry(repo, resume) : undefined;
  const start =
    earlier && earlier.status !== 'undone'
      ? earlier
      : { id: randomId(), ...about, time: '', home: dirname(repo.commonDir), cwd: repo.host.cwd, steps: [] };
  const operation = new Operation(repo, { ...start, status: 'running', process: identify() });
  let status: JournalEntry['status'] = 'stopped';
  try {
    const result = await work(operation);
    status = 'done';
    return result;
  } finally {
    Object.assign(operation.entry, { status, process: undefined });
    operation.save();
    await operation.protectFromGc();
    sweepDaily(repo);
  }
}

/** Newest first. */
export function readJournal(repo: Repository): JournalEntry[] {
  const entries = readStates<JournalEntry>(statePath(repo, 'operations'));
  return entries.map((entry) => withCurrentPaths(repo, entry)).sort((a, b) => (a.time < b.time ? 1 : -1));
}

export function readJournalEntry(repo: Repository, id: string): JournalEntry | undefined {
  const entry = readState<JournalEntry>(entryPath(repo, id));
  return entry && withCurrentPaths(repo, entry);
}

/** Corrects the entry's paths if the repository has been moved since the entry was written. */
function withCurrentPaths({ commonDir }: Repository, entry: JournalEntry): JournalEntry {
  const home = dirname(commonDir);
  if (entry.home === home) return entry;
  const follow = (key: string, value: unknown): unknown =>
    typeof value === 'string' && PATH_FIELDS.includes(key) && isInside(value, entry.home)
      ? home + value.slice(entry.home.length)
      : value;
  return JSON.parse(JSON.stringify(entry), follow);
}

/** Starts the background task that deletes rebuildable and expired files from the trash. */
export function sweep(repo: Repository): void {
  startHelper(repo.host, 'sweep', [], { cwd: repo.root });
}

/** Sweeps at most once a day. The first operation in a repository only notes the time, as nothing is old yet. */
function sweepDaily(repo: Repository): void {
  const stamp = statePath(repo, 'swept');
  const last = statOf(stamp)?.mtimeMs;
  if (last && Date.now() - last < DAY_MS) return;
  bestEffort(() => writeFileSync(stamp, ''));
  if (last) sweep(repo);
}

/** The branch that a merge landed on. */
export function targetOf({ steps }: JournalEntry): string | undefined {
  return steps.find((step) => step.kind === 'branch' && step.landing)?.branch;
}

/** Whether the operation was about the branch, or was a merge into the branch. */
export function concerns(entry: JournalEntry, branch: string): boolean {
  return entry.branches.includes(branch) || targetOf(entry) === branch;
}

export function isRunning({ status, process }: JournalEntry): boolean {
  return status === 'running' && process !== undefined && isAlive(process) !== false;
}

/** Deletes an entry, and the refs that kept its objects from `git gc`. */
export async function dropEntry(repo: Repository, id: string): Promise<void> {
  const prefix = `${PIN_PREFIX}${id}/`;
  const pins = [...(await listRefs(repo.git, prefix)).keys()].map((name) => ({ ref: prefix + name, to: undefined }));
  await updateRefs(repo.git, pins, 'worktree-llm: expire');
  rmSync(entryPath(repo, id), { force: true });
}
