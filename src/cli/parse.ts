import { Failure } from '../core/failure.ts';
import { nearNames, strong } from '../core/text.ts';
import type { BaseCommand, CommandClass } from './command.ts';
import { type CommandSpec, describe, synopsis } from './describe.ts';

export type Parsed = { kind: 'run'; command: BaseCommand<unknown> } | { kind: 'help'; specs: CommandSpec[] };

interface Words {
  /** By the command's field. */
  values: Record<string, string | boolean | string[] | undefined>;
  operands: string[];
  passthrough: string[];
  wantsHelp: boolean;
}

/** By git's rules, not clipanion's: a value may start with a dash, and the words after `--` are kept apart. */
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
  const { values, operands, passthrough, wantsHelp } = readWords(spec, argv.slice(spec.words.length - 1));
  if (wantsHelp) return { kind: 'help', specs: [spec] };
  const positionals = bindOperands(spec, spec.passthrough ? operands : [...operands, ...passthrough]);
  return { kind: 'run', command: Object.assign(new Class(), values, positionals, { passthrough }) };
}

const isHelpFlag = (word: string): boolean => word === '-h' || word === '--help';

function readWords(spec: CommandSpec, argv: readonly string[]): Words {
  const rest = [...argv];
  const values = Object.fromEntries(spec.options.map(({ field, initial }) => [field, initial]));
  const words: Words = { values, operands: [], passthrough: rest, wantsHelp: false };
  for (let word = rest.shift(); word !== undefined && word !== '--'; word = rest.shift()) {
    const [, name, attached = ''] = /^(--[^=]+|-[^-])=?(.*)$/s.exec(word) ?? [];
    const option = spec.options.find(({ names }) => name && names.includes(name));
    const negated = spec.options.find(({ names, value }) => !value && names.includes(word.replace(/^--no-/, '--')));
    if (!name) words.operands.push(word);
    else if (isHelpFlag(word)) words.wantsHelp = true;
    else if (option?.value) {
      values[option.field] = word === name ? rest.shift() : attached;
      if (values[option.field] !== undefined) continue;
      throw new Failure('usage', `${strong(word)} needs a value`, { hint: `Add it: ${word} <${option.value}>` });
    } else if (option && (word === name || /^-[^-]\w+$/.test(word))) {
      values[option.field] = true;
      if (attached) rest.unshift(`-${attached}`);
    } else if (negated) values[negated.field] = false;
    else throw unknownOption(spec, word);
  }
  return words;
}

function bindOperands(spec: CommandSpec, operands: readonly string[]): Words['values'] {
  const rest = [...operands];
  const misuse = (problem: string): Failure => new Failure('usage', problem, { hint: `Usage: ${synopsis(spec)}` });
  const bound = spec.positionals.map(({ field, name, required, repeats }) => {
    if (required && rest.length === 0) throw misuse(`The ${strong(`<${name}>`)} is missing`);
    return [field, repeats ? rest.splice(0) : rest.shift()];
  });
  if (rest.length > 0) throw misuse(`There is no place for the argument "${strong(rest[0] ?? '')}"`);
  return Object.fromEntries(bound);
}

function unknownOption({ options, words }: CommandSpec, word: string): Failure {
  const known = options.flatMap(({ names }) => names);
  const [near] = word.startsWith('--') ? nearNames(word.replace(/=.*/s, ''), known) : [];
  const hint = near
    ? `Did you mean ${near}?`
    : `git ${words.join(' ')} -h lists the options; a name cannot start with a dash`;
  return new Failure('usage', `Unknown option ${strong(word)}`, { hint });
}
