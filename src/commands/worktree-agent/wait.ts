import { Option } from 'clipanion';
import type { AgentWaitResult } from '../../api/tasks.ts';
import { numberOf } from '../../cli/arguments/values.ts';
import { BaseCommand } from '../../cli/base-command.ts';
import { printable, shellQuote, strong } from '../../core/text.ts';
import { waitWhileBusy } from '../../tasks/running-agent/wait.ts';
import { alignColumns } from '../../terminal/toolkit/table.ts';

export default class WaitCommand extends BaseCommand<AgentWaitResult> {
  static override paths = [['wait']];
  static override usage = BaseCommand.Usage({
    description: 'Return once agents are no longer busy',
    details: `
      An agent stops being busy when it finishes its turn, fails, asks a question or exits. An unattended run is busy
      until it has ended. With no branch, the command waits for every agent that is busy now. It prints each branch
      with its state, and exits with status 1 if the time limit comes first.`,
    examples: [
      ['Wait for all', 'git worktree-agent wait'],
      ['Wait up to ten minutes for the first of two', 'git worktree-agent wait login docs --any --timeout 600'],
    ],
  });
  static override rest = ['branch'];

  any = Option.Boolean('--any', false, { description: 'Return as soon as one of them is no longer busy' });
  timeout = Option.String('--timeout', { description: '<seconds> Give up after this long' });
  branches = Option.Rest();

  async run(): Promise<AgentWaitResult> {
    const limits = { any: this.any, seconds: numberOf('--timeout', this.timeout) };
    const context = await this.open();
    const result = await this.report.during('Waiting', () => waitWhileBusy(context, this.branches, limits));
    const rows = result.agents.map(({ branch, state, status }) => [printable(branch), status ?? state]);
    if (rows.length > 0) this.print(alignColumns(rows).join('\n'));
    else this.report.info('No agent is busy');
    if (result.timed_out) this.exitStatus = 1;
    const busy = result.timed_out && result.agents.find(({ state }) => state === 'busy');
    if (busy) {
      const look = `git worktree-agent output ${shellQuote(busy.branch)}`;
      const hint = `An agent without hooks counts as busy until it exits. To see what it is doing, run ${look}`;
      this.report.warn(`${strong(busy.branch)} is still busy after ${this.timeout} seconds`, hint);
    }
    return result;
  }
}
