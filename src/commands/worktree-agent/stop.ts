import { Option } from 'clipanion';
import type { AgentStopResult } from '../../api/tasks.ts';
import { BaseCommand } from '../../cli/base-command.ts';
import { stopAgents } from '../../tasks/running-agent/stop.ts';

export default class StopCommand extends BaseCommand<AgentStopResult> {
  static override paths = [['stop']];
  static override usage = BaseCommand.Usage({
    description: 'End the agents in a worktree, and keep their work',
    details: `
      The commands that an agent has started end with it. An unattended run ends as \`agent_failed\`, and the other
      tasks of its list go on.`,
    examples: [['Stop an agent', 'git worktree-agent stop login']],
  });

  branch = Option.String({ name: 'branch' });

  async run(): Promise<AgentStopResult> {
    return stopAgents(await this.open(), this.branch);
  }
}
