import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ListRow } from '../api/overview.ts';
import type { Context, Invocation } from '../context/context.ts';
import { toFailure } from '../core/failure.ts';
import { statOf } from '../core/files.ts';
import { askSources, extraSources } from './list/extras.ts';
import { byRepository, type ListScope, listAll, openRepositories } from './list/repositories.ts';
import { checkoutOf, type Entry } from './list/row.ts';
import { survey } from './list/survey.ts';

const TICK_MS = 1000;
/** How often `git status` runs where files are likely to change: under the cursor, and where an agent is busy. */
const LIVELY_MS = 3000;
const EXTRAS_MS = { plain: 10_000, full: 30_000 };
/** Each kind of polling rests this many times as long as it took, so a large repository is polled less often. */
const REST_FACTOR = 100;
const LONGEST_REST_MS = 10_000;

interface Reading {
  entry: Entry;
  /** All that the entry was worked out from, but for the worktree's files. */
  stamp: string;
  time: number;
}

/**
 * Keeps entries up to date. Each tick reads only small files of git's and ours, and surveys the entries for which
 * those changed. Files are not watched, as that takes a handle for each directory: quiet worktrees are polled in turn.
 */
export class Monitor {
  entries: Entry[] = [];
  /** The id of the entry that the user is looking at. */
  focus: string | undefined;
  private contexts: Context[] = [];
  private configStamp = '';
  private readings = new Map<string, Reading>();
  private readonly extras = new Map<string, Partial<ListRow>>();
  private nextQuietPoll = 0;
  private nextExtras = 0;
  private paused = false;
  private resting = new AbortController();

  /** It stops when the invocation's signal aborts, and reports later failures as warnings. */
  constructor(
    private readonly invocation: Invocation,
    private readonly scope: ListScope,
    private readonly onChange: () => void,
  ) {}

  async start(): Promise<void> {
    this.contexts = await openRepositories(this.invocation, this.scope);
    this.configStamp = configStampOf(this.contexts);
    this.entries = await listAll(this.contexts, this.scope);
    void this.run(this.invocation.host.signal);
  }

  /** Rests during `work`, which may change anything, and then reads everything again. */
  async pausing(work: () => Promise<void>): Promise<void> {
    this.paused = true;
    try {
      await work();
    } finally {
      this.paused = false;
      this.configStamp = '';
      for (const reading of this.readings.values()) reading.stamp = '';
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

  /** Returns how long to rest. */
  private async tick(): Promise<number> {
    await this.followConfig();
    const started = Date.now();
    const fresh = (await listAll(this.contexts, this.scope)).map((entry) => ({
      entry,
      stamp: stampOf(entry),
      time: started,
    }));
    const rest = restAfter(Date.now() - started, TICK_MS);
    const quiet = started >= this.nextQuietPoll ? this.stalest() : undefined;
    const due = fresh.filter(({ entry, stamp }) => {
      const known = this.readings.get(entry.id);
      return known?.stamp !== stamp || known === quiet || (this.isLively(entry) && started - known.time >= LIVELY_MS);
    });
    // The first names show at once. After that a row changes only when its new facts are whole.
    const isFirst = this.readings.size === 0;
    if (isFirst) this.publish(fresh);
    const options = { full: this.scope.full, onChange: isFirst ? this.onChange : undefined };
    const surveyed = Date.now();
    await byRepository(
      due.map(({ entry }) => entry),
      (context, entries) => survey(context, entries, options),
    );
    if (quiet) this.nextQuietPoll = Date.now() + restAfter((Date.now() - surveyed) / due.length, 2 * TICK_MS);
    this.publish(
      fresh.map((reading) => (due.includes(reading) ? reading : (this.readings.get(reading.entry.id) ?? reading))),
    );
    if (started >= this.nextExtras) void this.askExtras().catch(this.warn);
    return rest;
  }

  /** A first push, for one, gives a branch its upstream there. */
  private async followConfig(): Promise<void> {
    const stamp = configStampOf(this.contexts);
    if (stamp === this.configStamp) return;
    this.configStamp = stamp;
    // The directory that we started in may have been removed since.
    this.contexts = await openRepositories(this.invocation, this.scope).catch(() => this.contexts);
  }

  /** Beside the ticks, so that a slow forge never delays news of an agent. */
  private async askExtras(): Promise<void> {
    this.nextExtras = Infinity;
    const onFacts = ({ id }: Entry, facts: Partial<ListRow>): void => {
      this.extras.set(id, { ...this.extras.get(id), ...facts });
      this.publish([...this.readings.values()]);
    };
    await byRepository(this.entries, (context, entries) =>
      askSources(extraSources(this.scope), context, entries, onFacts),
    ).finally(() => {
      this.nextExtras = Date.now() + EXTRAS_MS[this.scope.full ? 'full' : 'plain'];
    });
  }

  private publish(readings: Reading[]): void {
    this.readings = new Map(readings.map((reading) => [reading.entry.id, reading]));
    this.entries = readings.map(({ entry }) => entry);
    for (const { id, row } of this.entries) Object.assign(row, this.extras.get(id));
    this.onChange();
  }

  private stalest(): Reading | undefined {
    return [...this.readings.values()].filter(({ entry }) => checkoutOf(entry)).sort((a, b) => a.time - b.time)[0];
  }

  private isLively({ id, row }: Entry): boolean {
    return id === this.focus || row.agent?.state === 'busy';
  }

  private readonly warn = (error: unknown): undefined => {
    const { code, message } = toFailure(error);
    if (code !== 'interrupted') this.invocation.report.warn(message);
  };
}

function restAfter(workMs: number, leastMs: number): number {
  return Math.max(leastMs, Math.min(LONGEST_REST_MS, REST_FACTOR * workMs));
}

function stampOf({ row, tip, trunk, baseTip, upstream, levels, worktree }: Entry): string {
  const times = worktree && [worktree.path, join(worktree.gitDir, 'index')].map((path) => statOf(path)?.mtimeMs);
  return JSON.stringify([row, tip, trunk, baseTip, upstream, levels, times]);
}

function configStampOf(contexts: readonly Context[]): string {
  return contexts.map(({ repo }) => statOf(join(repo.commonDir, 'config'))?.mtimeMs).join();
}
