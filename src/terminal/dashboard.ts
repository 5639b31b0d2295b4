import { agentTimeline } from '../agents/sessions.ts';
import { tolerate } from '../core/failure.ts';
import { silentReporter } from '../core/reporter.ts';
import { renderStrong } from '../core/text.ts';
import type { Entry } from '../overview/entry.ts';
import type { ListScope } from '../overview/listing.ts';
import { Monitor } from '../overview/monitor.ts';
import type { Invocation } from '../state/context.ts';
import { oneLine, repositoryName, words } from './cells.ts';
import { ACTIONS, type Dialog } from './dashboard-actions.ts';
import { keyHelp } from './keys.ts';
import { listTable, tally } from './list-table.ts';
import { Preview } from './preview.ts';
import { changesTab, diffTab, logTab, summaryTab } from './preview-tabs.ts';
import { type Screen, type Size, withScreen } from './screen.ts';
import { Selection } from './selection.ts';
import { type Colors, colorsFor } from './style.ts';
import { edited, fieldLine } from './text-field.ts';
import { timelineCell } from './timeline.ts';

const ALIASES: Record<string, string> = { j: 'down', k: 'up', tab: 'right', 'shift-tab': 'left' };

/** Runs until the user leaves it. */
export async function showDashboard(invocation: Invocation, scope: ListScope): Promise<void> {
  await withScreen(invocation.host, 'Leave out --watch', (screen) => new Dashboard(screen, invocation, scope).run());
}

class Dashboard implements Dialog {
  private readonly colors: Colors;
  private readonly monitor: Monitor;
  private readonly preview: Preview;
  private readonly selection = new Selection();
  private readonly told = new Set<string>();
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
    this.preview = new Preview([summaryTab, changesTab, logTab, diffTab], this.colors, screen.refresh);
    this.monitor = new Monitor(quiet, scope, screen.refreshSoon);
  }

  async run(): Promise<void> {
    const { screen, monitor, selection, preview } = this;
    await monitor.start();
    screen.show((size) => this.render(size));
    for (;;) {
      const { name } = await screen.nextKey();
      const key = ALIASES[name] ?? name;
      this.notice = '';
      if (key === 'q' || key === 'escape') return;
      if (selection.handle(key) || preview.handle(key) || !selection.current) continue;
      try {
        await ACTIONS.get(key)?.run(selection.current, this);
      } catch (error) {
        this.tell(tolerate(error).message);
      }
    }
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

  async confirm(question: string): Promise<boolean> {
    if (this.invocation.yes) return true;
    this.question = () => `${this.colors.bold(question)} [y/N]`;
    const { name } = await this.screen.nextKey();
    this.question = undefined;
    return name.toLowerCase() === 'y';
  }

  async lend(work: () => Promise<number>, linger = false): Promise<void> {
    await this.monitor.pausing(() =>
      this.screen.lend(async () => {
        if ((await work()) !== 0 || linger) await this.screen.waitForAnyKey(this.colors.dim('Press any key to return'));
      }),
    );
  }

  /** A warning would come again at every tick. */
  private tellOnce(message: string): void {
    if (!this.told.has(message)) this.tell(message);
    this.told.add(message);
  }

  private render({ columns, rows }: Size): string[] {
    const { colors, selection, monitor } = this;
    selection.update(monitor.entries);
    monitor.focus = selection.current?.id;
    const footer = this.footer(columns);
    const room = rows - 1 - footer.length;
    const table = this.table(selection.entries, { columns, rows: Math.max(2, Math.ceil(room * 0.6)) });
    const pane = this.preview.render(selection.current, { columns, rows: room - table.length });
    const names = new Set(selection.entries.map(({ context }) => repositoryName(context.repo.root)));
    const title = words(
      [names.size === 1 && colors.bold([...names].join()), colors.dim(tally(selection.entries))],
      '  ',
    );
    return [title, ...table, ...pane, ...footer];
  }

  private table(entries: readonly Entry[], { columns, rows }: Size): string[] {
    const { colors, selection } = this;
    const slots = columns >= 120 ? 20 : 10;
    const cells = entries.map(({ worktree }) => (worktree ? timelineCell(agentTimeline(worktree), slots, colors) : ''));
    const extra = { title: 'Last hour', priority: 6, cells };
    const [titles = '', ...lines] = listTable(entries, { colors, width: columns - 2, extra });
    const marked = lines.map(
      (line, index) => `${entries[index] === selection.current ? colors.cyan('›') : ' '} ${line}`,
    );
    return [`  ${titles}`, ...selection.visible(marked, rows - 1)];
  }

  /** A question or a notice takes the place of the keys, in as many lines, so that nothing above it moves. */
  private footer(columns: number): string[] {
    const labels = [...ACTIONS].map(([key, { label }]): [string, string] => [key, label]);
    const help = keyHelp([...labels, ['←→', 'pane'], ['q', 'quit']], columns, this.colors);
    const message = this.question?.(columns) ?? (this.notice && this.colors.yellow(this.notice));
    return message ? help.map((_, index) => (index === help.length - 1 ? message : '')) : help;
  }
}
