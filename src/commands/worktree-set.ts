import { Option } from 'clipanion';
import type { SetResult } from '../api/worktree.ts';
import { BaseCommand } from '../cli/base-command.ts';
import { setValues } from '../worktree/set-fields.ts';

export default class SetCommand extends BaseCommand<SetResult> {
  static override rest = ['key=value'];
  static override usage = BaseCommand.Usage({
    description: "Set a worktree's purpose, base, marker or variables",
    details: `
      The keys are \`mode\`, \`description\`, \`ticket\`, \`exit\`, \`marker\`, \`base\` and \`vars.<name>\`. An empty value
      removes one. Setting any adopts a worktree that plain git made.

      With one of the first four, the worktree gets an \`.ai-context.json\` and a \`README.working-tree.md\` for its agent.
      Git sees neither. If adopting would replace values that another tool wrote in \`.ai-context.json\`, the command
      asks first. Without a terminal it prints the old values and goes on.`,
    examples: [
      ['Say what a worktree is for', "git worktree-set login description='Add single sign-on' ticket=APP-12"],
      ['Set a variable for hooks', 'git worktree-set vars.env=staging'],
    ],
  });

  branch = Option.String('--branch', { description: '<branch> Which worktree; otherwise the current one' });
  assignments = Option.Rest();

  async run(): Promise<SetResult> {
    return setValues(await this.open(), this.branch, this.assignments);
  }
}
