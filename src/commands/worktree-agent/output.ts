import { Option } from 'clipanion';
import type { AgentOutputResult } from '../../api/tasks.ts';
import { countOf } from '../../cli/arguments/values.ts';
import { BaseCommand } from '../../cli/base-command.ts';
import { readOutput } from '../../tasks/running-agent/output.ts';

const DEFAULT_LINES = 50;

export default class OutputCommand extends BaseCommand<AgentOutputResult> {
  static override paths = [['output']];
  static override usage = BaseCommand.Usage({
    description: "Print the end of an agent's screen, or of the log of an unattended run",
    details: "A log holds the agent's words, the tools that it called and the output of the checks.",
    examples: [['See the last 20 lines', 'git worktree-agent output login --lines 20']],
  });

  static override oldLetters = { '-n': '--lines' };

  lines = Option.String('--lines', { description: `<lines> How many lines to print; otherwise ${DEFAULT_LINES}` });
  branch = Option.String({ name: 'branch' });

  async run(): Promise<AgentOutputResult> {
    const lines = countOf('--lines', this.lines, 1) ?? DEFAULT_LINES;
    const result = await readOutput(await this.open(), this.branch, lines);
    this.print(result.text);
    return result;
  }
}
