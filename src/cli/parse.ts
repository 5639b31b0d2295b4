import { Cli } from 'clipanion';
import { Failure } from '../core/failure.ts';
import { nearNames, strong } from '../core/text.ts';
import type { BaseCommand, CommandClass } from './command.ts';
import { type CommandSpec, describe, synopsis } from './describe.ts';

export type Parsed = { kind: 'run'; command: BaseCommand<unknown> } | { kind: 'help'; specs: CommandSpec[] };

export function parse(executable: string, classes: readonly CommandClass[], argv: readonly string[]): Parsed {
  const choices = classes.map((Class) => ({ Class, spec: describe(executable, Class) }));
  const specs = choices.map(({ spec }) => spec);
  const chosen = choices
    .filter(({ spec }) => spec.words.slice(1).every((word, index) => argv[index] === word))
    .sort((a, b) => b.spec.words.length - a.spec.words.length)[0];
  if (!chosen) {
    if (argv.some(isHelpFlag)) return { kind: 'help', specs };
    const names = [...new Set(specs.map(({ words }) => words[1]))].join(', ');
    const problem =
      argv[0] && !argv[0].startsWith('-') ? `Unknown subcommand ${strong(argv[0])}` : 'A subcommand is missing';
    throw new Failure('usage', problem, { hint: `Choose one of ${names}; git ${executable} -h describes them` });
  }

  const { Class, spec } = chosen;
  const { words, passthrough } = splitArguments(spec, argv);
  if (words.some(isHelpFlag)) return { kind: 'help', specs: [spec] };
  try {
    const input = spec.passthrough || passthrough.length === 0 ? words : [...words, '--', ...passthrough];
    const command = Cli.from(Class).process(input) as BaseCommand<unknown>;
    return { kind: 'run', command: Object.assign(command, { passthrough }) };
  } catch (error) {
    const reason = (error as Error).message.split('\n')[0]?.replace(/\.$/, '') ?? '';
    throw new Failure('usage', reason, { hint: `Usage: ${synopsis(spec)}` });
  }
}

const isHelpFlag = (word: string): boolean => word === '-h' || word === '--help';

/** Splits at `--`, and binds each value to its option as git does, so that a message may start with a dash. */
function splitArguments(spec: CommandSpec, argv: readonly string[]): { words: string[]; passthrough: string[] } {
  const rest = [...argv];
  const words: string[] = [];
  for (let word = rest.shift(); word !== undefined && word !== '--'; word = rest.shift()) {
    const [, name, attached] = /^(--[^=]+|-[^-])=?(.*)$/s.exec(word) ?? [];
    const option = spec.options.find(({ names }) => name && names.includes(name));
    if (name && !option && !isHelpFlag(word) && !isNegation(spec, name)) throw unknownOption(spec, word);
    if (!option?.value) {
      words.push(word);
      continue;
    }
    const value = word === name ? rest.shift() : attached;
    if (value === undefined)
      throw new Failure('usage', `${strong(word)} needs a value`, { hint: `Add it: ${word} <${option.value}>` });
    words.push(`${option.names.at(-1)}=${value}`);
  }
  return { words, passthrough: rest };
}

function isNegation({ options }: CommandSpec, name: string): boolean {
  return options.some(({ names, value }) => !value && names.includes(name.replace(/^--no-/, '--')));
}

function unknownOption({ options, words }: CommandSpec, word: string): Failure {
  const [near] = word.startsWith('--')
    ? nearNames(
        word,
        options.flatMap(({ names }) => names),
      )
    : [];
  const hint = near
    ? `Did you mean ${near}?`
    : `git ${words.join(' ')} -h lists the options; a name cannot start with a dash`;
  return new Failure('usage', `Unknown option ${strong(word)}`, { hint });
}
