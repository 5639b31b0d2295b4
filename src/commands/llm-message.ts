import { Option } from 'clipanion';
import type { MessageResult, PromptResult } from '../api/commit.ts';
import { BaseCommand } from '../cli/base-command.ts';
import { splitMessage } from '../commit-llm/conventions/subject.ts';
import { commitMessageJob, pullRequestJob } from '../commit-llm/message/kinds-of-message.ts';
import { typedRangeMaterial } from '../commit-llm/message/of-range.ts';
import { uncommittedMaterial } from '../commit-llm/message/of-uncommitted.ts';
import { firstPrompt, writeMessage } from '../commit-llm/message/write.ts';
import { printable } from '../core/text.ts';

export default class MessageCommand extends BaseCommand<MessageResult | PromptResult> {
  static override rest = ['instruction'];
  static override usage = BaseCommand.Usage({
    description: 'Print a commit message, without staging or committing',
    details: `
      Describes what \`git commit-llm\` would commit: what is staged, or everything if nothing is. With \`--range\`, it
      prints a pull request's title, an empty line and its body.`,
    examples: [
      ['Print the message', 'git llm-message'],
      ['Say what the message should mention', 'git llm-message "mention the migration"'],
      ['See exactly what a model would be sent', 'git llm-message --show-prompt'],
      ['Describe this branch for a pull request', 'git llm-message --range main..HEAD'],
    ],
  });

  range = Option.String('--range', { description: '<a..b> Describe these commits as a pull request' });
  showPrompt = Option.Boolean('--show-prompt', false, { description: 'Print the prompt, and call no model' });
  debug = Option.Boolean('--debug', false, {
    description: 'Show the prompt, the request and the reply, never the key',
  });
  model = Option.String('--model', { description: '<model> Use this model instead of the `model` setting' });
  instruction = Option.Rest();

  async run(): Promise<MessageResult | PromptResult> {
    const context = await this.open();
    const hint = this.instruction.join(' ');
    const [material, job] =
      this.range === undefined
        ? [await uncommittedMaterial(context, 'staged-or-all', hint), commitMessageJob]
        : [await typedRangeMaterial(context, this.range, hint), pullRequestJob];
    if (this.showPrompt) {
      const prompt = await firstPrompt(context, material, job, this.model);
      this.print(printable(prompt).trimEnd());
      return { prompt };
    }
    const {
      value: message,
      model,
      masked,
    } = await writeMessage(context, material, job, { model: this.model, debug: this.debug });
    this.print(printable(message));
    return { message, ...splitMessage(message), model, masked };
  }
}
