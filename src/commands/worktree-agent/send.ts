import { Option } from 'clipanion';
import type { AgentSendResult } from '../../api/tasks.ts';
import { BaseCommand } from '../../cli/base-command.ts';
import { decodeUserText, LARGEST_FILE } from '../../core/user-files/user-text.ts';
import { readInput } from '../../platform/streams.ts';
import { sendMessage } from '../../tasks/running-agent/send.ts';

export default class SendCommand extends BaseCommand<AgentSendResult> {
  static override paths = [['send']];
  static override usage = BaseCommand.Usage({
    description: 'Give an agent that runs in tmux its next message',
    details: `
      The text is pasted into the agent and submitted. \`-\` reads it from standard input. While the agent waits at a
      dialog nothing is sent, because the message would answer the dialog.`,
    examples: [
      ['Ask for more', "git worktree-agent send login 'Now add a test'"],
      ['Send the output of a command', 'npm test 2>&1 | git worktree-agent send login -'],
    ],
  });

  branch = Option.String({ name: 'branch' });
  text = Option.String({ name: 'text' });

  async run(): Promise<AgentSendResult> {
    const text = this.text === '-' ? decodeUserText(readInput(LARGEST_FILE), 'standard input') : this.text;
    return sendMessage(await this.open(), this.branch, text);
  }
}
