import type { Context } from '../../context/context.ts';
import { Failure, toFailure } from '../../core/failure.ts';
import { renderStrong } from '../../core/text.ts';
import { isValidBranchName } from '../../git/refs/valid-name.ts';
import type { Entry } from '../../overview/list/entry.ts';
import { Preview } from '../preview/preview.ts';
import { changesTab, diffTab, logTab, summaryTab } from '../preview/tabs.ts';
import { type Key, keyHelp } from '../toolkit/keys.ts';
import type { Screen, Size } from '../toolkit/screen.ts';
import { Selection } from '../toolkit/selection.ts';
import { type Colors, colorsFor } from '../toolkit/style.ts';
import { oneLine, words } from '../toolkit/text.ts';
import { edited, fieldLine } from '../toolkit/text-field.ts';
import { fit } from '../toolkit/width.ts';
import { filterEntries, highlightedName } from '../views/filter.ts';
import { listTable } from '../views/list-table.ts';
import { legend } from '../views/symbols.ts';
import { Choices } from './choices.ts';

/** From this width the preview stands beside the list. */
const SIDE_BY_SIDE = 140;
const VIEW_KEYS = { '←→': 'preview', '?': 'legend', esc: 'cancel' };

/** A filter, a list and a preview. Keys that none of the three uses are left to the caller. */
export class PickerScreen {
  readonly selection = new Selection<Entry>();
  readonly choices: Choices;
  /** The ids of the marked entries. */
  readonly marked = new Set<string>();
  query = '';
  private readonly colors: Colors;
  private readonly preview: Preview;
  private loading: Promise<unknown> = Promise.resolve();
  private needsFiltering = true;
  private showsLegend = false;
  private notice = '';

  constructor(
    context: Context,
    private readonly screen: Screen,
    private readonly prompt: string,
    private readonly keys: Record<string, string>,
  ) {
    this.colors = colorsFor(2, context.host.env);
    this.choices = new Choices(context, () => {
      this.needsFiltering = true;
      screen.refreshSoon();
    });
    this.preview = new Preview([changesTab, logTab, diffTab, summaryTab], this.colors, screen.refresh);
    screen.show((size) => this.render(size));
  }

  /** Handles the keys that move, filter or leave. Returns the name of the first other key. */
  async nextKey(): Promise<string> {
    for (;;) {
      const key = await this.screen.nextKey();
      this.notice = '';
      this.filter();
      if (this.showsLegend || key.name === '?') this.showsLegend = !this.showsLegend;
      else if (key.name === 'escape') throw new Failure('interrupted', 'Cancelled', { hint: 'Nothing has changed' });
      else if (!this.selection.handle(key.name) && !this.preview.handle(key.name) && !this.edit(key)) return key.name;
    }
  }

  tell(notice: string): void {
    this.notice = oneLine(renderStrong(notice));
    this.screen.refresh();
  }

  /** Lets more choices arrive while the user types. A failure to load them is shown on the last line. */
  load(choices: Promise<unknown>): void {
    this.loading = Promise.all([this.loading, choices.catch((error) => this.tell(toFailure(error).message))]);
  }

  loadPullRequests(): void {
    this.tell('Asking for the open pull requests…');
    this.load(this.choices.addPullRequests().then((count) => this.tell(count ? '' : 'No pull request is open')));
  }

  /** Waits for the choices that are still loading, as a name that was typed ahead may belong to one of them. */
  async finishLoading(): Promise<void> {
    if (!this.query.trim() || this.selection.current?.name === this.query.trim()) return;
    await this.loading;
    this.filter();
  }

  private edit(key: Key): boolean {
    const query = edited(this.query, key);
    if (query === this.query) return false;
    this.query = query;
    this.needsFiltering = true;
    this.selection.handle('home');
    return true;
  }

  /** A cursor on the first row stays on the best match as choices arrive. */
  private filter(): void {
    if (!this.needsFiltering) return;
    const { selection } = this;
    const wasFirst = selection.current === selection.entries[0];
    this.needsFiltering = false;
    selection.update(filterEntries(this.choices.entries, this.query));
    if (wasFirst) selection.handle('home');
  }

  private render({ columns, rows }: Size): string[] {
    const { colors, selection, preview, marked } = this;
    if (this.showsLegend) return legend({ columns, rows }, colors);
    this.filter();
    const total = this.choices.entries.length;
    const count = words([`${selection.entries.length}/${total}`, marked.size && `${marked.size} marked`], ', ');
    const field = fieldLine(colors.bold(`${this.prompt}:`), this.query, columns - count.length - 2, colors);
    const [help = ''] = keyHelp(Object.entries({ ...this.keys, ...VIEW_KEYS }), columns, colors);
    const around = (body: string[]): string[] => [
      `${field}  ${colors.dim(count)}`,
      ...body,
      this.notice ? colors.yellow(this.notice) : help,
    ];
    const room = rows - 2;
    if (columns >= SIDE_BY_SIDE) {
      const width = Math.floor(columns * 0.55);
      const list = this.list({ columns: width - 1, rows: room });
      const pane = preview.render(selection.current, { columns: columns - width - 2, rows: room });
      return around(pane.map((line, row) => `${fit(list[row] ?? '', width)}${colors.dim('│')} ${line}`));
    }
    const list = this.list({ columns, rows: Math.max(2, Math.min(total + 1, Math.ceil(room / 2))) });
    return around([...list, ...preview.render(selection.current, { columns, rows: room - list.length })]);
  }

  private list({ columns, rows }: Size): string[] {
    const { colors, selection, marked } = this;
    const query = this.query.trim();
    const entries = selection.visible(rows - 1);
    this.choices.fillIn(entries);
    const name = (entry: Entry): string => highlightedName(entry, query, colors);
    const [titles = '', ...lines] = listTable(entries, { colors, width: columns - 2, name });
    const gutter = (entry: Entry): string =>
      (entry === selection.current ? colors.cyan('›') : ' ') + (marked.has(entry.id) ? colors.red('✗') : ' ');
    const advice = 'ctrl-o' in this.keys && isValidBranchName(query) && `ctrl-o creates ${query}`;
    const all =
      entries.length > 0
        ? [`  ${titles}`, ...entries.map((entry, index) => gutter(entry) + lines[index])]
        : [colors.dim(`  ${words(['No match', advice], '; ')}`)];
    return Array.from({ length: rows }, (_, row) => all[row] ?? '');
  }
}
