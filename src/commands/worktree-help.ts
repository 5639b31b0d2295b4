import { Option } from 'clipanion';
import type { HelpResult } from '../api/setup.ts';
import type { CommandSpec } from '../cli/arguments/command-spec.ts';
import { BaseCommand } from '../cli/base-command.ts';
import { commandSummaries, readSpecs } from '../cli/completion/specs.ts';
import { renderCommandList, renderHelp } from '../cli/help.ts';
import { Failure } from '../core/failure.ts';
import { nearNames } from '../core/misspellings.ts';
import { strong } from '../core/text.ts';

export default class HelpCommand extends BaseCommand<HelpResult> {
  static override usage = BaseCommand.Usage({
    description: 'List the commands, or show the help of one',
    details: 'This needs no man page. The name of a command may leave out `worktree-`.',
    examples: [
      ['List the commands', 'git worktree-help'],
      ['Read about merging', 'git worktree-help merge'],
      ['Read about a subcommand', 'git worktree-help setup shell'],
    ],
  });

  name = Option.String({ name: 'name', required: false });
  subcommand = Option.String({ name: 'subcommand', required: false });

  async run(): Promise<HelpResult> {
    const { name, host } = this;
    const all = readSpecs(host);
    const specs = name === undefined ? [...all.values()].flat() : this.specsOf(name, all);
    this.print(name === undefined ? renderCommandList(commandSummaries(host), host.env) : renderHelp(specs, host.env));
    return { commands: specs.map(({ words, description }) => ({ name: words.join(' '), description })) };
  }

  private specsOf(name: string, all: ReadonlyMap<string, CommandSpec[]>): CommandSpec[] {
    const specs = all.get(name) ?? all.get(`worktree-${name}`);
    const chosen = specs?.filter(({ words }) => words[1] === this.subcommand) ?? [];
    if (specs) return chosen.length > 0 ? chosen : specs;
    const [near] = [name, `worktree-${name}`].flatMap((spelling) => nearNames(spelling, all.keys()));
    const hint = near ? `Did you mean ${near}?` : 'To list the commands, run git worktree-help';
    throw new Failure('usage', `There is no command ${strong(name)}`, { hint });
  }
}
