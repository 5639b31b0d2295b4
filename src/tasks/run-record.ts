// What is stored about an unattended run, so that other commands can see the run and a repeated command can resume it.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { parseAgent } from '../agents/shell-command.ts';
import type { TaskResult } from '../api/tasks.ts';
import type { Context } from '../context/context.ts';
import { errno } from '../core/failure.ts';
import { statOf } from '../core/files.ts';
import { digest } from '../core/ids.ts';
import { DAY_MS } from '../core/text.ts';
import type { Repository } from '../git/repository.ts';
import type { Sha } from '../git/run.ts';
import { isAlive, type ProcessIdentity } from '../platform/processes/liveness.ts';
import { endTree } from '../platform/processes/process-table.ts';
import { isLocked } from '../state/lock.ts';
import { allRecords, readRecord } from '../state/records.ts';
import { readState, readStates, statePath, writeState } from '../state/store.ts';

/** How a run ended. */
export type RunEnding = Pick<
  TaskResult,
  'status' | 'reason' | 'files' | 'error' | 'target' | 'commit' | 'size' | 'has_checks' | 'operation'
>;

interface RunState {
  id: string;
  task: string;
  /** The agent's name or command line. */
  agent: string;
  /** In Unix milliseconds. */
  created: number;
  /** Noted before the branch is made. */
  branch?: string;
  /** A tree of the worktree's files before the agent's first turn. */
  filesBefore?: Sha;
  /** What the agent has yet to carry out: the task or a repair. Absent once the agent has finished. */
  prompt?: string;
  /** The agent's own id for its conversation. */
  conversation?: string;
  /** The agent's process, while a turn lasts. */
  process?: ProcessIdentity;
  retries: number;
  refusedTools: string[];
  seconds: number;
  /** Absent while the run lasts, and after an interruption. */
  ending?: RunEnding;
}

/** A run's state, its log, the lock that its process holds, and a request to stop. */
type RunFile = 'json' | 'log' | 'lock' | 'stop';

const pathOf = (repo: Repository, id: string, kind: RunFile): string => statePath(repo, 'runs', `${id}.${kind}`);

/**
 * A key that is the same for the same request, so that a repeated command finds its runs. A request's runs are numbered
 * from 1.
 */
export const requestKey = (request: readonly unknown[]): string => digest(JSON.stringify(request)).slice(0, 16);

/** One task, as one agent works on it. */
export class Run {
  private constructor(
    private readonly repo: Repository,
    private current: RunState,
  ) {}

  static read(repo: Repository, id: string): Run | undefined {
    const state = readState<RunState>(pathOf(repo, id, 'json'));
    return state && new Run(repo, state);
  }

  /** Newest first. */
  static all(repo: Repository): Run[] {
    const states = readStates<RunState>(statePath(repo, 'runs'));
    return states.sort((a, b) => b.created - a.created).map((state) => new Run(repo, state));
  }

  /** The last run of the request that has this `requestKey`. */
  static latest(repo: Repository, key: string): Run | undefined {
    let count = 0;
    while (statOf(pathOf(repo, `${key}-${count + 1}`, 'log'))) count++;
    return Run.read(repo, `${key}-${count}`);
  }

  /** The branch's latest run, also after a merge has deleted the branch. */
  static async on(repo: Repository, branch: string): Promise<Run | undefined> {
    const id = readRecord(repo, branch)?.runs?.at(-1);
    if (id) return Run.read(repo, id);
    const exists = await repo.branchTip(branch);
    return Run.all(repo).find((run) => run.state.branch === branch && (!exists || run.isRunning()));
  }

  /** Starts the request's next run. Making the log claims the run's number; the state is stored at the first update. */
  static create(repo: Repository, key: string, task: string, agent: string): Run {
    mkdirSync(statePath(repo, 'runs'), { recursive: true });
    for (let number = 1; ; number++) {
      const id = `${key}-${number}`;
      try {
        writeFileSync(pathOf(repo, id, 'log'), '', { flag: 'wx', mode: 0o600 });
        const counts = { retries: 0, refusedTools: [], seconds: 0 };
        return new Run(repo, { id, task, agent, created: Date.now(), prompt: task, ...counts });
      } catch (error) {
        if (errno(error) !== 'EEXIST') throw error;
      }
    }
  }

  get state(): Readonly<RunState> {
    return this.current;
  }

  update(fields: Partial<RunState>): void {
    this.current = { ...this.current, ...fields };
    writeState(this.path('json'), this.current);
  }

  path(kind: RunFile): string {
    return pathOf(this.repo, this.current.id, kind);
  }

  agentName(): string {
    return parseAgent(this.current.agent).name;
  }

  /** Whether the run has got as far as the agent's first turn. */
  hasBegun(): boolean {
    return this.current.filesBefore !== undefined;
  }

  isRunning(): boolean {
    return isLocked(this.path('lock'));
  }

  /**
   * The run's branch, under its present name. Undefined if the branch has been deleted, even if another branch has
   * taken the name.
   */
  branch(): string | undefined {
    const { id, branch } = this.current;
    const record = readRecord(this.repo, branch);
    if (!branch || record?.runs?.includes(id)) return branch;
    // The run was killed after it made the branch, but before its id was written to the branch's record.
    if (!this.hasBegun() && record && !record.agent && !record.runs) return branch;
    return allRecords(this.repo).find(({ runs }) => runs?.includes(id))?.branch;
  }

  /** Ends the agent if it has outlived the run's process, and the watcher in `supervised.ts` has not ended it. */
  async endStrayAgent(): Promise<void> {
    const { process } = this.current;
    if (process && isAlive(process)) await endTree(process.pid);
  }

  requestStop(): void {
    writeFileSync(this.path('stop'), '');
  }

  /** Whether a stop has been requested since the last call. */
  takeStopRequest(): boolean {
    if (!statOf(this.path('stop'))) return false;
    rmSync(this.path('stop'), { force: true });
    return true;
  }
}

/** Empties the logs that are older than `keepDays` and whose worktree has gone. */
export async function expireLogs({ repo, settings }: Context): Promise<void> {
  const oldest = Date.now() - settings.get('keepDays') * DAY_MS;
  for (const run of Run.all(repo)) {
    const stats = statOf(run.path('log'));
    if (!stats?.size || stats.mtimeMs > oldest || run.isRunning()) continue;
    const branch = run.branch();
    if (!branch || !(await repo.worktreeOf(branch))) writeFileSync(run.path('log'), '');
  }
}
