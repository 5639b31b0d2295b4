// Keeps the dashboard's rows up to date, for `git worktree-list --watch`.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Context, Invocation } from '../context/context.ts';
import { toFailure } from '../core/failure.ts';
import { statOf } from '../core/files.ts';
import { configWrittenAt, indexWrittenAt } from '../git/last-written.ts';
import { askSources, type OnFindings } from './columns/column-source.ts';
import { sourcesBeyondGit, summaries } from './columns/fill-columns.ts';
import { fromGit } from './columns/from-git.ts';
import { markSafeToRemove } from './columns/mark-safe-to-remove.ts';
import { checkoutOf, type Entry, withFindings } from './list/entry.ts';
import { type ListScope, openRepositories, readAllEntries } from './list/repositories.ts';
import type { Findings } from './list/row-facts.ts';

const TICK_MS = 1000;
/** How often `git status` runs where files are likely to change: under the cursor, and where an agent is busy. */
const LIVELY_MS = 3000;
/** How often the extras are asked for: the columns that come from dev servers, resources, the forge and the model. */
const EXTRAS_MS = { plain: 10_000, full: 30_000 };
/**
 * Each kind of polling rests this many times as long as its last poll took, so a large repository is polled less often.
 */
const REST_FACTOR = 100;
const LONGEST_REST_MS = 10_000;

interface WatchedEntry {
  entry: Entry;
  /** Changes with everything that the entry was worked out from, except the worktree's files. */
  stamp: string;
  /** When the entry was last refreshed; 0 before the first time. */
  time: number;
}

/**
 * Keeps entries up to date. Each tick reads only git's small files and the stored state, and refreshes the entries for
 * which those changed. Files are not watched, as that takes a handle for each directory: quiet worktrees are polled in
 * turn.
 */
export class Monitor {
  /** The id of the entry that the user is looking at. */
  focus: string | undefined;
  private contexts: Context[] = [];
  private configStamp = '';
  private watched = new Map<string, WatchedEntry>();
  private readonly extras = new Map<string, Findings>();
  private nextQuietPoll = 0;
  private nextExtras = 0;
  private paused = false;
  private resting = new AbortController();

  /** The monitor stops when the invocation's signal aborts. After its start, it reports failures as warnings. */
  constructor(
    private readonly invocation: Invocation,
    private readonly scope: ListScope,
    private readonly onChange: () => void,
  ) {}

  get entries(): Entry[] {
    return [...this.watched.values()].map(({ entry }) => entry);
  }

  async start(): Promise<void> {
    this.contexts = await openRepositories(this.invocation, this.scope);
    this.configStamp = configStampOf(this.contexts);
    const entries = await readAllEntries(this.contexts, this.scope);
    this.watched = new Map(entries.map((entry) => [entry.id, { entry, stamp: '', time: 0 }]));
    void this.run(this.invocation.host.signal);
  }

  /** Stops polling during `work`, which may change anything, and then reads everything again. */
  async pausing(work: () => Promise<void>): Promise<void> {
    this.paused = true;
    try {
      await work();
    } finally {
      this.paused = false;
      this.configStamp = '';
      for (const row of this.watched.values()) row.stamp = '';
      if (this.nextExtras < Infinity) this.nextExtras = 0;
      this.resting.abort();
    }
  }

  private async run(signal: AbortSignal): Promise<void> {
    signal.addEventListener('abort', () => this.resting.abort());
    while (!signal.aborted) {
      this.resting = new AbortController();
      const rest = this.paused ? undefined : await this.tick().catch(this.warn);
      await sleep(rest ?? LIVELY_MS, undefined, { signal: this.resting.signal }).catch(() => {});
    }
  }

  /** Polls once. Returns how long to rest before the next tick. */
  private async tick(): Promise<number> {
    await this.followConfig();
    const started = Date.now();
    const fresh = (await readAllEntries(this.contexts, this.scope)).map((entry) => ({
      entry,
      stamp: stampOf(entry),
      time: started,
    }));
    const rest = restAfter(Date.now() - started, TICK_MS);
    const quiet = started >= this.nextQuietPoll ? this.stalest() : undefined;
    const due = fresh.filter(({ entry, stamp }) => {
      const known = this.watched.get(entry.id);
      if (known?.stamp !== stamp || known === quiet) return true;
      return this.isLively(entry) && started - known.time >= LIVELY_MS;
    });
    const refreshStarted = Date.now();
    await this.refresh(fresh, due);
    if (quiet) this.nextQuietPoll = Date.now() + restAfter((Date.now() - refreshStarted) / due.length, 2 * TICK_MS);
    if (started >= this.nextExtras) void this.askExtras().catch(this.warn);
    return rest;
  }

  /** A new row shows its findings as they arrive. A known row changes only once all its new findings are in. */
  private async refresh(fresh: WatchedEntry[], due: WatchedEntry[]): Promise<void> {
    const showIfFirst = (entry: Entry): void => {
      if (this.watched.get(entry.id)?.time === 0) this.replace(entry);
    };
    const dueEntries = due.map(({ entry }) => entry);
    const withGit = await askSources(dueEntries, [fromGit(this.scope)], showIfFirst);
    const entries = await askSources(withGit, [markSafeToRemove]);
    const refreshed = new Map(entries.map((entry) => [entry.id, withFindings(entry, this.extras.get(entry.id) ?? {})]));
    this.watched = new Map(
      fresh.map((row) => {
        const { id } = row.entry;
        const entry = refreshed.get(id);
        return [id, entry ? { ...row, entry } : (this.watched.get(id) ?? row)];
      }),
    );
    this.onChange();
  }

  private replace(entry: Entry): void {
    const row = this.watched.get(entry.id);
    if (row) this.watched.set(entry.id, { ...row, entry });
    this.onChange();
  }

  /** Opens the repositories again when their config has changed, as it does when a first push sets an upstream. */
  private async followConfig(): Promise<void> {
    const stamp = configStampOf(this.contexts);
    if (stamp === this.configStamp) return;
    this.configStamp = stamp;
    // The directory in which the command was typed may have been removed since.
    this.contexts = await openRepositories(this.invocation, this.scope).catch(() => this.contexts);
  }

  /** Runs beside the ticks, so that a slow forge never delays news of an agent. */
  private async askExtras(): Promise<void> {
    const { full = false } = this.scope;
    // No other request starts until this request has ended.
    this.nextExtras = Infinity;
    const keep: OnFindings = ({ id }, findings) => {
      this.extras.set(id, { ...this.extras.get(id), ...findings });
      const known = this.watched.get(id);
      if (known) this.replace(withFindings(known.entry, findings));
    };
    await askSources(this.entries, [...sourcesBeyondGit(full), ...(full ? [summaries] : [])], keep).finally(() => {
      this.nextExtras = Date.now() + EXTRAS_MS[full ? 'full' : 'plain'];
    });
  }

  private stalest(): WatchedEntry | undefined {
    return [...this.watched.values()].filter(({ entry }) => checkoutOf(entry)).sort((a, b) => a.time - b.time)[0];
  }

  private isLively({ id, agent }: Entry): boolean {
    return id === this.focus || agent?.state === 'busy';
  }

  private readonly warn = (error: unknown): undefined => {
    const { code, message } = toFailure(error);
    if (code !== 'interrupted') this.invocation.report.warn(message);
  };
}

function restAfter(workMs: number, leastMs: number): number {
  return Math.max(leastMs, Math.min(LONGEST_REST_MS, REST_FACTOR * workMs));
}

function stampOf({ row, tip, defaultBranch, base, upstream, levels, worktree }: Entry): string {
  const times = worktree && [statOf(worktree.path)?.mtimeMs, indexWrittenAt(worktree)];
  return JSON.stringify([row, tip, defaultBranch, base, upstream, levels, times]);
}

function configStampOf(contexts: readonly Context[]): string {
  return contexts.map(({ repo }) => configWrittenAt(repo)).join();
}
