import type { Context } from '../../context/context.ts';
import { toFailure } from '../../core/failure.ts';
import { listOpenPullRequests } from '../../forge/list-pull-requests.ts';
import { BranchNames } from '../../git/refs/branch-names.ts';
import { askSources, type ColumnSource } from '../../overview/columns/column-source.ts';
import { summaries } from '../../overview/columns/fill-columns.ts';
import { fromGit } from '../../overview/columns/from-git.ts';
import { markSafeToRemove } from '../../overview/columns/mark-safe-to-remove.ts';
import { heldResources } from '../../overview/columns/url-and-resources.ts';
import { readDefaultBranchTips } from '../../overview/default-branch-tips.ts';
import { type Entry, toEntry, urgency, withFindings } from '../../overview/list/entry.ts';
import { readEntries } from '../../overview/list/read-entries.ts';

/** The rows of a picker. There may be thousands, so git is asked only about the rows that come into view. */
export class Choices {
  private readonly byId = new Map<string, Entry>();
  private readonly asked = new Set<string>();
  private isAsking = false;

  constructor(
    private readonly context: Context,
    private readonly onChange: () => void,
  ) {}

  get entries(): Entry[] {
    return [...this.byId.values()];
  }

  /**
   * Worktrees whose agents need attention come first, then the previous worktree. The current worktree comes after the
   * other worktrees.
   */
  add(entries: readonly Entry[]): void {
    const sorted = entries.toSorted((a, b) => urgency(b) - urgency(a) || rankOf(b) - rankOf(a));
    for (const entry of sorted) if (!this.byId.has(entry.id)) this.byId.set(entry.id, entry);
    this.onChange();
  }

  /** Adds the branches that have no row yet. If there are any, git gives their tips and the dates that order them. */
  async addBranches(): Promise<void> {
    if (await this.lacksAnyBranch()) this.add(await readEntries(this.context, { branches: true, remotes: true }));
  }

  /** Adds the open pull requests, named as `git worktree-switch` takes them, such as `pr:12`. Returns their number. */
  async addPullRequests(): Promise<number> {
    const { context } = this;
    const [pulls, defaultBranch] = await Promise.all([
      listOpenPullRequests(context),
      readDefaultBranchTips(context.repo),
    ]);
    const entries = pulls.map(({ reference, title, head, number, url, isDraft }) =>
      toEntry({
        context,
        defaultBranch,
        id: reference,
        name: reference,
        branch: reference,
        worktree: undefined,
        tip: undefined,
        isMain: false,
        isCurrent: false,
        isPrevious: false,
        isRemote: true,
        levels: [],
        purpose: { description: `${title} (${head})` },
        pr: { number, url, state: isDraft ? 'draft' : 'open' },
      }),
    );
    // A pull request's commits have not been fetched, so git is never asked about its row.
    for (const { id } of entries) this.asked.add(id);
    // Pull requests go between the worktrees and the branches.
    const earlier = this.entries;
    this.byId.clear();
    this.add(earlier.filter(({ worktree }) => worktree));
    this.add(entries);
    this.add(earlier);
    return entries.length;
  }

  /** Starts to fill in the columns of the entries on the screen. The user can choose without waiting for them. */
  fillIn(visible: readonly Entry[]): void {
    const unasked = this.isAsking ? [] : visible.filter(({ id }) => !this.asked.has(id));
    if (unasked.length === 0) return;
    for (const { id } of unasked) this.asked.add(id);
    this.isAsking = true;
    void this.find(unasked, [heldResources]);
    void this.find(unasked, [fromGit()]).then((filled) => {
      this.isAsking = false;
      this.onChange();
      return this.find(filled, [markSafeToRemove, summaries]);
    });
  }

  /** Whether any branch has no row yet. Only names are needed, and they can usually be read without starting git. */
  private async lacksAnyBranch(): Promise<boolean> {
    const names = new BranchNames(this.context.host, this.context.repo.commonDir);
    const shown = new Set(this.entries.map(({ branch }) => branch));
    const local = await names.local();
    if (local.some((name) => !shown.has(name))) return true;
    return (await names.onRemotes()).some((name) => !local.includes(name));
  }

  private find(entries: readonly Entry[], sources: ColumnSource[]): Promise<Entry[]> {
    return askSources(entries, sources, (entry, findings) => {
      this.byId.set(entry.id, withFindings(this.byId.get(entry.id) ?? entry, findings));
      this.onChange();
    }).catch((error) => {
      this.context.host.trace(toFailure(error).message);
      return [];
    });
  }
}

function rankOf({ worktree, isCurrent, isPrevious }: Entry): number {
  if (!worktree) return 0;
  if (isCurrent) return 1;
  return isPrevious ? 3 : 2;
}
