import { agentTimeline } from '../../agents/sessions/status.ts';
import type { Context, Invocation } from '../../context/context.ts';
import { tolerate } from '../../core/failure.ts';
import { silentReporter } from '../../core/reporter.ts';
import { renderStrong } from '../../core/text.ts';
import type { Entry } from '../../overview/list/entry.ts';
import type { ListScope } from '../../overview/list/repositories.ts';
import { Monitor } from '../../overview/monitor.ts';
import { readProject } from '../../project/config/read.ts';
import { emptyProject } from '../../project/config/schema.ts';
import { repositoryName } from '../../state/repositories.ts';
import { wrap } from '../message-layout.ts';
import { Preview } from '../preview/preview.ts';
import { changesTab, diffTab, hooksTab, logTab, resourcesTab, summaryTab } from '../preview/tabs.ts';
import { keyHelp } from '../toolkit/keys.ts';
import { type Screen, type Size, withScreen } from '../toolkit/screen.ts';
import { Selection } from '../toolkit/selection.ts';
import { type Colors, colorsFor } from '../toolkit/style.ts';
import { oneLine, words } from '../toolkit/text.ts';
import { edited, fieldLine } from '../toolkit/text-field.ts';
import { filterEntries, highlightedName } from '../views/filter.ts';
import { listTable, tally } from '../views/list-table.ts';
import { legend } from '../views/symbols.ts';
import { timelineCell } from '../views/timeline.ts';
import { type Action, actionsFor, type Dialog } from './actions.ts';

const KEY_ALIASES: Record<string, string> = { j: 'down', k: 'up', tab: 'right', 'shift-tab': 'left' };
const VIEW_KEYS = { l: 'logs', '←→': 'pane', '/': 'filter', '?': 'legend', q: 'quit' };

/** Shows the dashboard until the user leaves it. Returns the directory of the first repository. */
export function showDashboard(invocation: Invocation, scope: ListScope): Promise<string | undefined> {
  return withScreen(invocation.host, 'Leave out --watch', (screen) => new Dashboard(screen, invocation, scope).run());
}

class Dashboard implements Dialog {
  private readonly colors: Colors;
  private readonly monitor: Monitor;
  private readonly preview: Preview;
  private readonly selection = new Selection<Entry>();
  private readonly told = new Set<string>();
  private actions = new Map<string, Action>();
  /** The repository for which `actions` was loaded. */
  private actionsContext: Context | undefined;
  private query = '';
  private showsLegend = false;
  private notice = '';
  private question: ((columns: number) => string) | undefined;

  constructor(
    private readonly screen: Screen,
    private readonly invocation: Invocation,
    scope: ListScope,
  ) {
    const report = { ...silentReporter, warn: (message: string) => this.tellOnce(message) };
    const quiet = { ...invocation, report, host: { ...invocation.host, signal: screen.signal } };
    this.colors = colorsFor(2, invocation.host.env);
    this.preview = new Preview(
      [summaryTab, changesTab, logTab, diffTab, hooksTab, resourcesTab],
      this.colors,
      screen.refresh,
    );
    this.monitor = new Monitor(quiet, scope, screen.refreshSoon);
  }

  async run(): Promise<string | undefined> {
    const { screen, monitor, selection, preview } = this;
    await monitor.start();
    screen.show((size) => this.render(size));
    for (;;) {
      const { name } = await screen.nextKey();
      const key = KEY_ALIASES[name] ?? name;
      this.notice = '';
      if (this.showsLegend) this.showsLegend = false;
      else if (key === 'escape' && this.query) this.query = '';
      else if (key === 'q' || key === 'escape') return monitor.entries[0]?.context.repo.root;
      else if (!selection.handle(key) && !preview.handle(key)) await this.act(key);
    }
  }

  private async act(key: string): Promise<void> {
    const { current } = this.selection;
    try {
      const action = current && (await this.loadActions(current.context)).get(key);
      if (action) await action.run(current, this);
      else if (key === 'l') this.preview.open(hooksTab);
      else if (key === '?') this.showsLegend = true;
      else if (key === '/') await this.editFilter();
    } catch (error) {
      this.tell(tolerate(error).message);
    }
  }

  /** The rows are filtered as the user types. Enter keeps the filter, and Escape drops it. */
  private async editFilter(): Promise<void> {
    const { screen, selection, monitor, colors } = this;
    this.question = (columns) => fieldLine(colors.bold('Filter:'), this.query, columns, colors);
    let key = await screen.nextKey();
    for (; key.name !== 'enter' && key.name !== 'escape'; key = await screen.nextKey()) {
      if (selection.handle(key.name)) continue;
      this.query = edited(this.query, key);
      selection.update(filterEntries(monitor.entries, this.query));
      selection.handle('home');
    }
    if (key.name === 'escape') this.query = '';
    this.question = undefined;
  }

  tell(notice: string): void {
    this.notice = oneLine(renderStrong(notice));
    this.screen.refresh();
  }

  async ask(prompt: string): Promise<string | undefined> {
    let text = '';
    this.question = (columns) => fieldLine(this.colors.bold(prompt), text, columns, this.colors);
    let key = await this.screen.nextKey();
    for (; key.name !== 'enter' && key.name !== 'escape'; key = await this.screen.nextKey()) text = edited(text, key);
    this.question = undefined;
    return key.name === 'enter' ? text.trim() : undefined;
  }

  async choose(prompt: string, choices: readonly string[]): Promise<string | undefined> {
    const { bold, cyan } = this.colors;
    const steps: Record<string, number> = { right: 1, down: 1, tab: 1, left: -1, up: -1 };
    for (let index = 0; ; ) {
      const others = choices.length > 1 && `${index + 1}/${choices.length}, ←→ for the others;`;
      this.question = () => words([bold(prompt), cyan(oneLine(choices[index])), ' ', others, 'enter or esc']);
      const { name } = await this.screen.nextKey();
      this.question = undefined;
      if (name === 'enter') return choices[index];
      if (name === 'escape') return undefined;
      index = (index + choices.length + (steps[name] ?? 0)) % choices.length;
    }
  }

  async confirm(question: string): Promise<boolean> {
    if (this.invocation.yes) return true;
    this.question = () => `${this.colors.bold(question)} [y/N]`;
    const { name } = await this.screen.nextKey();
    this.question = undefined;
    return name.toLowerCase() === 'y';
  }

  async suspend(work: () => Promise<number>, keepOutput = false): Promise<void> {
    await this.monitor.pausing(() =>
      this.screen.suspend(async () => {
        if ((await work()) !== 0 || keepOutput)
          await this.screen.waitForAnyKey(this.colors.dim('Press any key to return'));
      }),
    );
  }

  /**
   * Loads the keys of the selected row's project. If the project file is broken, the monitor reports that, and only the
   * built-in keys work.
   */
  private async loadActions(context: Context): Promise<Map<string, Action>> {
    this.actionsContext = context;
    const project = await readProject(context).catch(emptyProject);
    this.actions = actionsFor(project, context.report);
    this.screen.refresh();
    return this.actions;
  }

  /** Shows each message once, as the monitor repeats its warnings at every tick. */
  private tellOnce(message: string): void {
    if (!this.told.has(message)) this.tell(message);
    this.told.add(message);
  }

  private render({ columns, rows }: Size): string[] {
    const { colors, selection, monitor } = this;
    const all = monitor.entries;
    selection.update(filterEntries(all, this.query));
    if (this.showsLegend) return legend({ columns, rows }, colors);
    monitor.focus = selection.current?.id;
    const context = selection.current?.context;
    if (context && context !== this.actionsContext) void this.loadActions(context);
    const footer = this.footer(columns);
    const room = rows - 1 - footer.length;
    const table = this.table({ columns, rows: Math.max(2, Math.ceil(room * 0.6)) });
    const pane = this.preview.render(selection.current, { columns, rows: room - table.length });
    const names = new Set(all.map(({ context }) => oneLine(repositoryName(context.repo.root))));
    const matches = this.query && colors.cyan(`${selection.entries.length} for "${this.query}"`);
    const title = words([names.size === 1 && colors.bold([...names].join()), matches, colors.dim(tally(all))], '  ');
    return [title, ...table, ...pane, ...footer];
  }

  private table({ columns, rows }: Size): string[] {
    const { colors, selection, query } = this;
    const entries = selection.visible(rows - 1);
    if (query && entries.length === 0) return [colors.dim('  No match; esc shows every row')];
    const slots = columns >= 120 ? 20 : 10;
    const cells = entries.map(({ worktree }) => (worktree ? timelineCell(agentTimeline(worktree), slots, colors) : ''));
    const extra = { title: 'Last hour', priority: 7, cells };
    const name = query ? (entry: Entry) => highlightedName(entry, query, colors) : undefined;
    const [titles = '', ...lines] = listTable(entries, { colors, width: columns - 2, extra, name });
    const cursor = (index: number): string => (entries[index] === selection.current ? colors.cyan('›') : ' ');
    return [`  ${titles}`, ...lines.map((line, index) => `${cursor(index)} ${line}`)];
  }

  /**
   * The help for the keys, or a question or a notice in the help's place. A shorter message is padded to the help's
   * height, so that the rows above do not move.
   */
  private footer(columns: number): string[] {
    const labels = [...this.actions].map(([key, { label }]): [string, string] => [key, label]);
    const own = Object.entries(VIEW_KEYS).filter(([key]) => !this.actions.has(key));
    const help = keyHelp([...labels, ...own], columns, this.colors);
    const message = this.question?.(columns) ?? (this.notice && this.colors.yellow(this.notice));
    if (!message) return help;
    const lines = wrap(message, columns);
    return [...help.slice(lines.length).map(() => ''), ...lines];
  }
}
