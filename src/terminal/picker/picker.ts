import fuzzysort from 'fuzzysort';
import type { Context } from '../../context/context.ts';
import { Failure, toFailure } from '../../core/failure.ts';
import { isValidBranchName } from '../../git/refs/refs.ts';
import { askSources, summaries } from '../../overview/list/extras.ts';
import { type Entry, urgency } from '../../overview/list/row.ts';
import { listEntries } from '../../overview/list/rows.ts';
import { survey } from '../../overview/list/survey.ts';
import { holdingWarnings } from '../held-reporter.ts';
import { type Key, keyHelp } from '../toolkit/keys.ts';
import { type Screen, type Size, withScreen } from '../toolkit/screen.ts';
import { Selection } from '../toolkit/selection.ts';
import { type Colors, colorsFor } from '../toolkit/style.ts';
import { edited, fieldLine } from '../toolkit/text-field.ts';
import { fit } from '../toolkit/width.ts';
import { nameCell, words } from '../views/cells.ts';
import { listTable } from '../views/list-table.ts';
import { Preview } from './preview.ts';
import { changesTab, diffTab, logTab, summaryTab } from './preview-tabs.ts';

/** From this width the preview stands beside the list. */
const SIDE_BY_SIDE = 140;
/** Lets `fxauth` find `fix/auth`, and keeps out letters that are merely scattered through a description. */
const LEAST_SCORE = 0.2;

/** `name` is a `<branch>` argument. */
export function pickWorktree(context: Context): Promise<{ name: string; create: boolean }> {
  return withPicker(context, 'Switch to', async (picker) => {
    picker.help = { enter: 'switch', 'ctrl-o': 'create' };
    for (;;) {
      const key = await picker.nextKey();
      const { current } = picker.selection;
      const typed = picker.query.trim();
      if (key === 'enter' && current) return { name: current.name, create: false };
      if (key === 'ctrl-o' && isValidBranchName(typed)) return { name: typed, create: true };
      if (key === 'ctrl-o')
        picker.notice = typed ? 'That is not a valid branch name' : "Type the new branch's name first";
    }
  });
}

/** The marked worktrees, or else the one under the cursor, as `<branch>` arguments. */
export function pickWorktreesToRemove(context: Context): Promise<string[]> {
  return withPicker(context, 'Remove', async (picker) => {
    const { marked, selection } = picker;
    picker.help = { tab: 'mark', enter: 'remove' };
    for (;;) {
      const key = await picker.nextKey();
      const { current } = selection;
      const chosen = marked.size > 0 || !current ? [...marked] : [current];
      // Two worktrees can hold one branch, but never one path.
      if (key === 'enter' && chosen.length > 0) return chosen.map(({ row, name }) => row.path ?? name);
      if (key === 'tab' && current) {
        if (!marked.delete(current)) marked.add(current);
        selection.handle('down');
      }
    }
  });
}

type Verb = 'Switch to' | 'Remove';

function withPicker<T>(outer: Context, verb: Verb, work: (picker: Picker) => Promise<T>): Promise<T> {
  return holdingWarnings(outer.report, (report) =>
    withScreen(outer.host, 'Name a branch; git worktree-list shows them', async (screen) => {
      const context = { ...outer, report, host: { ...outer.host, signal: screen.signal } };
      const picker = new Picker(screen, colorsFor(2, outer.host.env), verb, await candidates(context, verb));
      void picker.fillIn(context);
      return work(picker);
    }),
  );
}

/** Agents that need attention first, then the previous worktree; the current one follows the other worktrees. */
async function candidates(context: Context, verb: Verb): Promise<Entry[]> {
  const all = await listEntries(context, { branches: verb === 'Switch to' });
  const entries = all.filter(({ worktree, row }) => verb === 'Switch to' || (worktree && !row.is_main));
  if (entries.length === 0 && verb === 'Remove') {
    throw new Failure('no_worktree', 'There is no worktree to remove', { hint: 'The main worktree always stays' });
  }
  const nearness = ({ row, worktree }: Entry): number => (!worktree ? 0 : row.is_current ? 1 : row.is_previous ? 3 : 2);
  return entries.sort((a, b) => urgency(b) - urgency(a) || nearness(b) - nearness(a));
}

class Picker {
  readonly selection = new Selection();
  readonly marked = new Set<Entry>();
  query = '';
  notice = '';
  help: Record<string, string> = {};
  private readonly preview: Preview;

  constructor(
    private readonly screen: Screen,
    private readonly colors: Colors,
    private readonly verb: Verb,
    private readonly entries: readonly Entry[],
  ) {
    this.preview = new Preview([changesTab, logTab, diffTab, summaryTab], colors, screen.refresh);
    this.selection.update(entries);
    screen.show((size) => this.render(size));
  }

  /** Worktrees before branches, of which there may be hundreds. Choosing never waits for it. */
  async fillIn(context: Context): Promise<void> {
    const worktrees = this.entries.filter(({ worktree }) => worktree);
    const branches = this.entries.filter(({ worktree }) => !worktree);
    const onChange = this.screen.refreshSoon;
    try {
      await survey(context, worktrees, { onChange });
      await Promise.all([
        survey(context, branches, { onChange }),
        askSources([summaries], context, worktrees, ({ row }, facts) => {
          Object.assign(row, facts);
          onChange();
        }),
      ]);
    } catch (error) {
      context.host.trace(toFailure(error).message);
    }
  }

  /** Deals with moving, filtering and leaving, and returns the name of the first key that is for something else. */
  async nextKey(): Promise<string> {
    for (;;) {
      const key = await this.screen.nextKey();
      this.notice = '';
      if (key.name === 'escape') throw new Failure('interrupted', 'Cancelled', { hint: 'Nothing has changed' });
      if (!this.selection.handle(key.name) && !this.preview.handle(key.name) && !this.filter(key)) return key.name;
    }
  }

  private filter(key: Key): boolean {
    const query = edited(this.query, key);
    if (query === this.query) return false;
    this.query = query;
    const keys = [nameCell, ({ row }: Entry) => words([row.ticket, row.description])];
    const matches = fuzzysort.go(query, this.entries, { keys, limit: 0, threshold: LEAST_SCORE });
    this.selection.update(query.trim() ? matches.map(({ obj }) => obj) : this.entries);
    this.selection.handle('home');
    return true;
  }

  private render({ columns, rows }: Size): string[] {
    const { colors, selection, preview, marked } = this;
    const count = words(
      [`${selection.entries.length}/${this.entries.length}`, marked.size && `${marked.size} marked`],
      ', ',
    );
    const field = fieldLine(colors.bold(`${this.verb}:`), this.query, columns - count.length - 2, colors);
    const help = keyHelp(Object.entries({ ...this.help, '←→': 'preview', esc: 'cancel' }), columns, colors).slice(0, 1);
    const around = (body: string[]): string[] => [
      `${field}  ${colors.dim(count)}`,
      ...body,
      ...(this.notice ? [colors.yellow(this.notice)] : help),
    ];
    const room = rows - 2;
    if (columns >= SIDE_BY_SIDE) {
      const width = Math.floor(columns / 2);
      const list = this.list({ columns: width - 1, rows: room });
      const pane = preview.render(selection.current, { columns: columns - width - 2, rows: room });
      return around(pane.map((line, row) => `${fit(list[row] ?? '', width)}${colors.dim('│')} ${line}`));
    }
    const list = this.list({ columns, rows: Math.max(2, Math.min(this.entries.length + 1, Math.ceil(room / 2))) });
    return around([...list, ...preview.render(selection.current, { columns, rows: room - list.length })]);
  }

  private list({ columns, rows }: Size): string[] {
    const { colors, selection, marked, query } = this;
    const { entries, current } = selection;
    const name = (entry: Entry): string => {
      const match = query.trim() ? fuzzysort.single(query, nameCell(entry)) : undefined;
      return match?.highlight((part) => colors.cyan(part)).join('') ?? nameCell(entry);
    };
    const [titles = '', ...lines] = listTable(entries, { colors, width: columns - 2, name });
    const gutter = (entry: Entry): string =>
      (entry === current ? colors.cyan('›') : ' ') + (marked.has(entry) ? colors.red('✗') : ' ');
    const shown = selection.visible(
      entries.map((entry, index) => gutter(entry) + lines[index]),
      rows - 1,
    );
    const advice = this.verb === 'Switch to' && isValidBranchName(query.trim()) && `ctrl-o creates ${query.trim()}`;
    const all = current ? [`  ${titles}`, ...shown] : [colors.dim(`  ${words(['No match', advice], '; ')}`)];
    return Array.from({ length: rows }, (_, row) => all[row] ?? '');
  }
}
