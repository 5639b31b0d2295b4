import { Option } from 'clipanion';
import type { ConfigurationResult, HookLog, HookLogsResult, RunResult } from '../api/project.ts';
import { BaseCommand } from '../cli/base-command.ts';
import type { Context } from '../context/context.ts';
import { Failure } from '../core/failure.ts';
import { listed, printable, strong } from '../core/text.ts';
import { write } from '../platform/streams.ts';
import { escapeHidden } from '../project/approval/approvals.ts';
import { describeProject } from '../project/approval/list-commands.ts';
import { readLogs } from '../project/background/read-logs.ts';
import { PROJECT_FILE } from '../project/config/read.ts';
import { labelOf, summaryOf } from '../project/config/schema.ts';
import { runHookOrAlias } from '../project/hooks/run-hook-or-alias.ts';
import { colorsFor } from '../terminal/toolkit/style.ts';
import { alignColumns } from '../terminal/toolkit/table.ts';
import { locateWorktree } from '../worktree/locate.ts';

export default class RunCommand extends BaseCommand<ConfigurationResult | RunResult | HookLogsResult> {
  static override passthrough = 'args';
  static override oldLetters = { '-f': '--follow' };
  static override namedValues = '--var';
  static override usage = BaseCommand.Usage({
    description: "Run a hook or an alias, or show a hook's log",
    details: `
      With no name, this command shows what is configured, in which file, and whether it is approved.
      \`<hook>:<name>\` runs one named command of a hook, or shows its log. Every hook runs in the foreground here, even
      a \`post-\` hook.

      An option such as \`--stage=qa\` sets \`{{ stage }}\` in the commands. The words after \`--\` are \`{{ args }}\`.

      The exit status is that of the command that failed; with \`--all\` it is 1 if any did. With \`--follow\` it is 1
      if a hook failed, so a script can use it to wait for set-up.`,
    examples: [
      ['See what is configured', 'git worktree-run'],
      ['Run the merge gate now', 'git worktree-run pre-merge'],
      ['Give an alias a value for {{ stage }}', 'git worktree-run ship --stage=qa'],
      ['See what set-up would run in every worktree', 'git worktree-run post-start --all --dry-run'],
      ['Watch the background hooks until they end', 'git worktree-run --follow'],
    ],
  });

  override yes = Option.Boolean('-y,--yes', false, { description: "Approve the project's commands for this run" });
  all = Option.Boolean('--all', false, { description: 'Run it in every worktree, one after another' });
  branch = Option.String('--branch', { description: "<branch> Use that branch's worktree, not this one" });
  dryRun = Option.Boolean('-n,--dry-run', false, { description: 'Print the commands with their values, and run none' });
  log = Option.Boolean('--log', false, {
    description: 'Print the latest log of each background hook, or of the named one',
  });
  follow = Option.Boolean('--follow', false, { description: 'As --log, and go on until the hooks end' });
  values = Option.Array('--var', [], { description: '<name=value> Set a template variable, as --<name>=<value> does' });
  name = Option.String({ name: 'hook|alias', required: false });

  async run(): Promise<ConfigurationResult | RunResult | HookLogsResult> {
    const showsLogs = this.log || this.follow;
    if (this.all && (showsLogs || this.branch !== undefined || this.name === undefined)) {
      const hint = 'For example: git worktree-run pre-merge --all';
      throw new Failure('usage', `${strong('--all')} needs a hook or an alias, and takes neither --branch nor --log`, {
        hint,
      });
    }
    const context = await this.open();
    if (showsLogs) return this.showLogs(context);
    return this.name === undefined ? this.showConfiguration(context) : this.runNamed(context, this.name);
  }

  private async runNamed(context: Context, name: string): Promise<RunResult> {
    const worktrees = this.all
      ? (await context.repo.worktrees()).filter(({ missing }) => !missing)
      : [await locateWorktree(context, this.branch)];
    const streams = { stdout: this.json ? 2 : 1, stderr: 2, terminal: this.host.interactive };
    const result = await runHookOrAlias(context, {
      name,
      values: this.values,
      args: this.passthrough,
      worktrees,
      streams,
      dryRun: this.dryRun,
    });
    for (const command of result.runs.flatMap(({ commands = [] }) => commands))
      this.print(escapeHidden(command.trim()));
    const failed = result.runs.filter(({ status }) => status !== 0);
    if (this.all && failed.length > 0)
      this.report.warn(`${name} failed in ${strong(listed(failed.map(({ branch, path }) => branch ?? path)))}`);
    this.exitStatus = this.all ? Math.min(1, failed.length) : (failed[0]?.status ?? 0);
    return result;
  }

  private async showConfiguration(context: Context): Promise<ConfigurationResult> {
    const result = await describeProject(context);
    const { bold, dim, yellow } = colorsFor(1, this.host.env);
    const rows = result.commands.map((command) => [
      bold(escapeHidden(labelOf(command))),
      dim(escapeHidden(command.file ?? 'git config')),
      command.approved ? '' : yellow('not approved'),
      escapeHidden(summaryOf(command)),
    ]);
    for (const line of alignColumns(rows)) this.print(line);
    if (rows.length === 0) {
      this.report.info('No hooks or aliases are configured');
      this.report.hint(`They go in ${PROJECT_FILE}. To write a first one, run git worktree-setup project`);
    } else if (result.commands.some(({ approved }) => !approved))
      this.report.hint('To read and approve them, run git worktree-trust');
    return result;
  }

  private async showLogs(context: Context): Promise<HookLogsResult> {
    const worktree = await locateWorktree(context, this.branch);
    let shown: string | undefined;
    const onText = ({ name, path, state }: HookLog, text: string): void => {
      if (shown !== path) this.report.info(`${strong(name)} (${state}) ${path}`);
      shown = path;
      if (!this.json) write(1, printable(text));
    };
    const logs = await readLogs(context.host, worktree, { name: this.name, follow: this.follow, onText });
    if (logs.length === 0) this.report.info('No background hook has run in this worktree');
    const failed = logs.filter(({ state }) => state === 'failed').map(({ name }) => name);
    if (this.follow && failed.length > 0) {
      this.report.warn(`${strong(listed(failed))} failed`);
      this.exitStatus = 1;
    }
    return { logs };
  }
}
