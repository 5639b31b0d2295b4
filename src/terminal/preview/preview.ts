import { toFailure } from '../../core/failure.ts';
import { renderStrong } from '../../core/text.ts';
import type { Entry } from '../../overview/list/entry.ts';
import type { Size } from '../toolkit/screen.ts';
import type { Colors } from '../toolkit/style.ts';
import { plainLines } from '../toolkit/text.ts';
import { displayWidth } from '../toolkit/width.ts';
import type { Tab } from './tabs.ts';

/** A pane of tabs about the selected entry. One tab loads at a time, so holding an arrow key starts few loads. */
export class Preview {
  private tab: Tab;
  private shown: { entry: Entry; tab: Tab; lines: string[]; loaded: boolean } | undefined;
  private loading = false;
  /** How many lines are scrolled: from the top, or from the bottom in a `tail` tab. */
  private scrolled = 0;
  private page = 1;

  constructor(
    private readonly tabs: readonly [Tab, ...Tab[]],
    private readonly colors: Colors,
    private readonly onChange: () => void,
  ) {
    [this.tab] = tabs;
  }

  open(tab: Tab): void {
    this.tab = tab;
  }

  /** Acts on a key. False if the key is not one of the preview's. */
  handle(key: string): boolean {
    const { tabs, tab } = this;
    const page = tab.tail ? -this.page : this.page;
    if (key === 'right') this.open(tabs[tabs.indexOf(tab) + 1] ?? tabs[0]);
    else if (key === 'left') this.open(tabs.at(tabs.indexOf(tab) - 1) ?? tab);
    else if (key === 'page-down') this.scrolled += page;
    else if (key === 'page-up') this.scrolled -= page;
    else return false;
    return true;
  }

  /** Exactly `rows` lines, of which the first names the tabs. */
  render(entry: Entry | undefined, { columns, rows }: Size): string[] {
    if (rows < 1) return [];
    const height = rows - 1;
    const lines = entry ? this.linesOf(entry) : [];
    const hidden = Math.max(0, lines.length - height);
    this.page = Math.max(1, height - 1);
    this.scrolled = Math.max(0, Math.min(this.scrolled, hidden));
    const top = this.tab.tail ? hidden - this.scrolled : this.scrolled;
    const position = hidden > 0 ? ` ${top + height}/${lines.length} PgUp PgDn ─` : '';
    return [this.tabBar(position, columns), ...Array.from({ length: height }, (_, row) => lines[top + row] ?? '')];
  }

  private tabBar(position: string, columns: number): string {
    const { bold, cyan, dim } = this.colors;
    const titles = this.tabs.map((tab) => (tab === this.tab ? bold(cyan(`[${tab.title}]`)) : dim(` ${tab.title} `)));
    const start = `${dim('─')} ${titles.join('')} `;
    const room = columns - displayWidth(start);
    return start + dim((position.length > room ? '' : position).padStart(room, '─'));
  }

  /** While a row's tab is loaded again, its earlier lines stay, so that nothing flickers. */
  private linesOf(entry: Entry): string[] {
    const { tab, shown } = this;
    const isSameRow = shown?.tab === tab && shown.entry.id === entry.id;
    if (!isSameRow) this.scrolled = 0;
    const isUpToDate = isSameRow && shown.entry === entry && shown.loaded;
    if (!this.loading && !isUpToDate) {
      const lines = tab.lines(entry, this.colors);
      if (Array.isArray(lines)) {
        this.shown = { entry, tab, lines, loaded: false };
        return lines;
      }
      void this.load(entry, tab, lines);
    }
    return isSameRow ? shown.lines : [];
  }

  private async load(entry: Entry, tab: Tab, pending: Promise<string[]>): Promise<void> {
    this.loading = true;
    const lines = await pending.catch((error) => plainLines(renderStrong(toFailure(error).message)));
    this.shown = { entry, tab, lines, loaded: true };
    this.loading = false;
    this.onChange();
  }
}
