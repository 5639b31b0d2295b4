import { Option } from 'clipanion';
import type { ListResult, PathsResult } from '../api/overview.ts';
import { BaseCommand } from '../cli/base-command.ts';
import { Failure } from '../core/failure.ts';
import { statOf } from '../core/files.ts';
import { printable, strong } from '../core/text.ts';
import { fillColumns } from '../overview/columns/fill-columns.ts';
import { openRepositories, readAllEntries, worktreePathsOf } from '../overview/list/repositories.ts';
import { isTerminal } from '../platform/terminal.ts';
import { showDashboard } from '../terminal/dashboard/dashboard.ts';
import { holdingWarnings } from '../terminal/held-warnings.ts';
import { canRedraw } from '../terminal/toolkit/style.ts';
import { explainTrouble, printList, printLiveList, withSymbols } from '../terminal/views/list.ts';
import { clonesAround } from '../workspace/layout.ts';

export default class ListCommand extends BaseCommand<ListResult | PathsResult> {
  static override usage = BaseCommand.Usage({
    description: 'Show every worktree with its changes and its agent',
    details: `
      Before a name, \`@\` marks the current worktree, \`^\` the default branch and \`/\` a branch with no worktree.

      The Status column starts with the files: \`+\` is staged, \`!\` modified, \`?\` untracked and \`✘\` in conflict.
      \`⊘\` means that the directory has gone.

      The next symbol compares the branch with the default branch: \`↑\` is ahead, \`↓\` behind, \`↕\` both, \`✗\` would
      conflict, \`⊂\` merged, \`_\` on the same commit, \`–\` on the same commit with work in progress, \`∅\` unrelated and
      \`◌\` unknown. Last, \`⇡\`, \`⇣\` and \`⇅\` mean that there are commits to push, to pull, or both.

      A \`*\` after an agent's state marks a result that you have not seen. The Purpose column shows the agent's task.

      Listing is safe while agents work, and only \`--full\` uses the network. At the top of a workspace, the list covers
      all its repositories.

      \`--watch\` opens a dashboard that keeps the list up to date. Its keys start agents and shells, and merge, remove
      and undo. Press \`?\` there for the symbols, and \`q\` to leave.`,
    examples: [
      ['See who needs you and what is ready', 'git worktree-list'],
      ['Add CI, reviews and conflicts between worktrees', 'git worktree-list --full'],
      ['Include branches that have no worktree, as data', 'git worktree-list --branches --json'],
      ['Print only the paths', 'git worktree-list --paths'],
    ],
  });

  full = Option.Boolean('--full', false, {
    description: 'Add lines changed, CI and review state, conflicts between worktrees and summaries',
  });
  branches = Option.Boolean('--branches', false, { description: 'Add local branches that have no worktree' });
  remotes = Option.Boolean('--remotes', false, { description: 'Add remote branches that have no local one' });
  allRepos = Option.Boolean('--all-repos', false, {
    description: 'Cover every repository in which a command has been run',
  });
  onlyPaths = Option.Boolean('--paths', false, {
    description: "Print only the worktrees' paths, which is much quicker",
  });
  watch = Option.Boolean('--watch', false, { description: 'Open the live dashboard' });
  format = Option.String('--format', { description: '<format> `table`, or `json` for the same as --json' });

  get clones(): string[] {
    return clonesAround(this.host.cwd);
  }

  async run(): Promise<ListResult | PathsResult> {
    this.checkOptions();
    if (this.watch) return this.showDashboard();
    if (this.onlyPaths) return this.printPaths();
    const entries = await holdingWarnings(this.report, async (report) => {
      const contexts = await openRepositories({ ...this.invocation, report }, this);
      if (this.json) return fillColumns(await readAllEntries(contexts, this), { full: this.full });
      const isLive = canRedraw(1, this.host.env) && !this.verbose;
      return (isLive ? printLiveList : printList)(this.host, contexts, this);
    });
    if (this.json) return entries.map(({ row }) => withSymbols(row));
    if (entries.length === 0)
      this.report.warn('There are no worktrees', 'To make one, run git worktree-create <branch>');
    explainTrouble(this.report, entries);
    return [];
  }

  private async showDashboard(): Promise<ListResult> {
    const root = await showDashboard(this.invocation, this);
    // The user may have removed the worktree that their shell is in.
    if (root && !statOf(this.host.cwd)) this.moveTo(root);
    return [];
  }

  private async printPaths(): Promise<PathsResult> {
    const contexts = await openRepositories(this.invocation, this);
    const paths = (await Promise.all(contexts.map(worktreePathsOf))).flat();
    const text = paths.join('\n');
    if (text) this.print(isTerminal(1) ? printable(text) : text);
    return paths;
  }

  private checkOptions(): void {
    if (this.format !== undefined && this.format !== 'json' && this.format !== 'table') {
      throw new Failure('usage', `There is no format "${strong(this.format)}"`, { hint: 'Choose table or json' });
    }
    this.json ||= this.format === 'json';
    if (this.watch && this.json) {
      throw new Failure('usage', `${strong('--watch')} is for a person, and --json for a program`, {
        hint: 'Choose one',
      });
    }
    if (this.onlyPaths && (this.watch || this.full || this.branches || this.remotes)) {
      const hint = 'Leave it out, or use --json for paths with other facts';
      throw new Failure('usage', `${strong('--paths')} goes only with --all-repos and --json`, { hint });
    }
  }
}
