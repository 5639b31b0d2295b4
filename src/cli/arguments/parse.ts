import { Cli } from 'clipanion';
import { Failure } from '../../core/failure.ts';
import { strong } from '../../core/text.ts';
import type { BaseCommand, CommandClass } from '../base-command.ts';
import { type CommandSpec, describe, synopsis } from './command-spec.ts';
import { type OrderedWords, onlyOperands, orderWords } from './order-words.ts';

export type Parsed =
  { kind: 'run'; command: BaseCommand<unknown> } | { kind: 'help'; specs: CommandSpec[] } | { kind: 'version' };

const pathOf = (Class: CommandClass): string[] => Class.paths?.[0] ?? [];

/** `classes` are the executable's one command, or its subcommands. */
export function parse(executable: string, classes: readonly CommandClass[], argv: readonly string[]): Parsed {
  const [Class] = classes
    .filter((candidate) => pathOf(candidate).every((word, index) => argv[index] === word))
    .sort((a, b) => pathOf(b).length - pathOf(a).length);
  if (!Class) return withoutSubcommand(executable, classes, argv);

  const cli = Cli.from([Class]);
  const spec = () => describe(executable, Class, cli);
  const typed = argv.slice(pathOf(Class).length);
  // With no option there is nothing to reorder, so the command's spec is not built. That saves 5% of a short run.
  const words = typed.some((word) => /^-./s.test(word)) ? orderWords(spec(), typed, Class) : onlyOperands(typed);
  if (words.kind === 'help') return { kind: 'help', specs: [spec()] };
  if (words.kind === 'version') return words;
  try {
    return { kind: 'run', command: bind(cli, pathOf(Class), words) };
  } catch (error) {
    checkOperandCount(spec(), words.operands, Class.explainOperands?.(words.operands, words.options));
    throw error;
  }
}

function withoutSubcommand(executable: string, classes: readonly CommandClass[], argv: readonly string[]): Parsed {
  if (argv.includes('-h') || argv.includes('--help')) {
    return { kind: 'help', specs: classes.map((Class) => describe(executable, Class)) };
  }
  if (argv.includes('--version')) return { kind: 'version' };
  const names = [...new Set(classes.map((Class) => pathOf(Class)[0]))].join(', ');
  const [typed = '-'] = argv;
  const problem = typed.startsWith('-') ? 'A subcommand is missing' : `Unknown subcommand ${strong(typed)}`;
  throw new Failure('usage', problem, { hint: `Choose one of ${names}. To read about them, run git ${executable} -h` });
}

/** Clipanion's own errors do not name the operand that is missing. */
function checkOperandCount(spec: CommandSpec, operands: readonly string[], hint = `Usage: ${synopsis(spec)}`): void {
  const misuse = (problem: string): Failure => new Failure('usage', problem, { hint });
  const missing = spec.positionals[operands.length];
  if (missing?.required) throw misuse(`The ${strong(`<${missing.name}>`)} is missing`);
  const extra = spec.positionals.at(-1)?.repeats ? undefined : operands[spec.positionals.length];
  if (extra !== undefined) throw misuse(`There is no place for the argument "${strong(extra)}"`);
}

function bind(cli: Cli, path: string[], { options, cancelled, operands, passthrough }: OrderedWords) {
  const commandWith = (...more: string[]) =>
    cli.process([...path, ...options, ...more, '--', ...operands]) as BaseCommand<unknown>;
  const command = Object.assign(commandWith(), { passthrough });
  // Clipanion cannot negate a flag such as --no-ff, so the field that the flag would have set is made false here.
  for (const flag of cancelled) {
    for (const [field, value] of Object.entries(commandWith(flag))) {
      if (value === true && !Reflect.get(command, field)) Reflect.set(command, field, false);
    }
  }
  return command;
}
