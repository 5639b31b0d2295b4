import { Option } from 'clipanion';
import type { HelpResult } from '../api/setup.ts';
import { BaseCommand } from '../cli/command.ts';
import { readSpecs } from '../cli/completion/specs.ts';
import { renderCommandList, renderHelp } from '../cli/help.ts';
import { Failure } from '../core/failure.ts';
import { nearNames, strong } from '../core/text.ts';

export default class HelpCommand extends BaseCommand<HelpResult> {
  static override usage = BaseCommand.Usage({
    description: 'List the commands, or show the help of one',
    details: 'This needs no man page. The name of a command may leave out `worktree-`.',
    examples: [
      ['List the commands', 'git worktree-help'],
      ['Read about merging', 'git worktree-help merge'],
    ],
  });

  name = Option.String({ name: 'name', required: false });

  async run(): Promise<HelpResult> {
    const { name, host } = this;
    const all = readSpecs(host);
    const specs = name === undefined ? [...all.values()].flat() : (all.get(name) ?? all.get(`worktree-${name}`));
    if (!specs) {
      const [near] = nearNames(`${name}`, all.keys());
      const hint = near ? `Did you mean ${near}?` : 'To list the commands, run git worktree-help';
      throw new Failure('usage', `There is no command ${strong(`${name}`)}`, { hint });
    }
    this.print(name === undefined ? renderCommandList(specs, host.env) : renderHelp(specs, host.env));
    return { commands: specs.map(({ words, description }) => ({ name: words.join(' '), description })) };
  }
}
