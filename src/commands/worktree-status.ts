import { resolve } from 'node:path';
import { Option } from 'clipanion';
import { parseStatusLineInput } from '../agents/status-line-input.ts';
import type { StatusResult, ValueResult } from '../api/overview.ts';
import { BaseCommand } from '../cli/base-command.ts';
import { type Context, openContext } from '../context/context.ts';
import { Failure, tolerate } from '../core/failure.ts';
import { realPath } from '../core/files.ts';
import { silentReporter } from '../core/reporter.ts';
import { printable, strong } from '../core/text.ts';
import { askSources } from '../overview/columns/column-source.ts';
import { fillColumns } from '../overview/columns/fill-columns.ts';
import { fromGit } from '../overview/columns/from-git.ts';
import { statusHere } from '../overview/columns/uncommitted-changes.ts';
import type { Entry } from '../overview/list/entry.ts';
import { readEntry } from '../overview/list/read-entries.ts';
import { type Depth, depthOf, detailOf, valueAt } from '../overview/list/status-details.ts';
import { readPendingInput } from '../platform/pending-input.ts';
import { isTerminal } from '../platform/terminal.ts';
import { colorsFor } from '../terminal/toolkit/style.ts';
import { withSymbols } from '../terminal/views/list.ts';
import { statusLine } from '../terminal/views/status-line.ts';
import { statusPage } from '../terminal/views/status-page.ts';
import { locateExisting } from '../worktree/locate.ts';

export default class StatusCommand extends BaseCommand<StatusResult | ValueResult | null> {
  static override usage = BaseCommand.Usage({
    description: 'Show one worktree in detail, or in one line',
    details: `
      The page shows the worktree's purpose, agent, base, uncommitted files and commits.

      \`--line\` is for a shell prompt, tmux's status bar or Claude Code's status line. It reads Claude Code's JSON from
      standard input. Outside a worktree it prints nothing and succeeds.

      \`--get\` prints one field of the JSON document, such as \`ticket\` or \`base.ahead\`. If the field is not set, it
      prints nothing and succeeds.`,
    examples: [
      ['See what this worktree is for and what it holds', 'git worktree-status'],
      ['Print one line for a prompt', 'git worktree-status --line'],
      ['Read a variable that git worktree-set gave the branch', 'git worktree-status --get vars.database'],
    ],
  });

  line = Option.Boolean('--line', false, { description: 'Print one short line' });
  key = Option.String('--get', {
    description: '<key> Print one value, such as `ticket`, `base.ahead` or `vars.<name>`',
  });
  full = Option.Boolean('--full', false, {
    description: 'Add lines changed, CI and review state, conflicts with other worktrees and a summary',
  });
  branch = Option.String({ name: 'branch', required: false });

  async run(): Promise<StatusResult | ValueResult | null> {
    if (this.line && (this.key !== undefined || this.full)) {
      throw new Failure('usage', `${strong('--line')} goes with neither --get nor --full`, { hint: 'Choose one' });
    }
    if (this.line) return this.printLine();
    return this.key === undefined ? this.printPage() : this.printValue(this.key);
  }

  private async printLine(): Promise<StatusResult | null> {
    const session = this.branch === undefined ? await readPendingInput(parseStatusLineInput) : undefined;
    const entry = await this.entryForLine(session?.directory);
    // Claude Code reads the line through a pipe, and shows its colours.
    const line = statusLine(entry, session, colorsFor(1, { FORCE_COLOR: session && '1', ...this.host.env }));
    if (line) this.print(line);
    return entry?.row ?? null;
  }

  private async printPage(): Promise<StatusResult> {
    const { entry, status } = await this.inspect(this.full ? 'full' : 'git');
    this.print(statusPage(entry, status, colorsFor(1, this.host.env)).join('\n'));
    return status;
  }

  private async printValue(key: string): Promise<ValueResult> {
    const depth = depthOf(key);
    const { status } = await this.inspect(this.full ? 'full' : depth);
    const value = valueAt(status, key) ?? null;
    // If git failed, printing nothing would wrongly tell the caller that the value is not set.
    if (value === null && status.error && key !== 'error') {
      throw new Failure('git_failed', status.error, { hint: 'Run git worktree-doctor' });
    }
    const text = typeof value === 'string' ? value : JSON.stringify(value);
    if (value !== null) this.print(isTerminal(1) ? printable(text) : text);
    return { key, value };
  }

  private async inspect(depth: Depth): Promise<{ entry: Entry; status: StatusResult }> {
    const found = await this.entryIn(await this.open('read'));
    const [entry = found] = depth === 'files' ? [] : await fillColumns([found], { full: depth === 'full' });
    return { entry, status: withSymbols(await detailOf(entry)) };
  }

  /** The entry for `--line`. It gives no warnings, as a shell prompt is drawn in every directory and has no room. */
  private async entryForLine(directory: string | undefined): Promise<Entry | undefined> {
    const host = directory ? { ...this.host, cwd: realPath(resolve(this.host.cwd, directory)) } : this.host;
    const status = this.branch === undefined ? statusHere(host) : undefined;
    try {
      const entry = await this.entryIn(
        await openContext({ ...this.invocation, host, report: silentReporter }, host.cwd, 'instant'),
      );
      return (await askSources([entry], [fromGit({ countLines: false, status, cacheName: 'prompt' })]))[0];
    } catch (error) {
      if (this.branch !== undefined) throw error;
      return void host.trace(tolerate(error).message);
    }
  }

  private async entryIn(context: Context): Promise<Entry> {
    return readEntry(context, await locateExisting(context, this.branch));
  }
}
