// Git lets an option's value start with a dash or be joined to its short option, and keeps the words after `--` apart.
// Clipanion does not, so the arguments are first rewritten into a form that clipanion reads as git would.
import { parseArgs } from 'node:util';
import { Failure } from '../../core/failure.ts';
import { nearNames } from '../../core/misspellings.ts';
import { strong } from '../../core/text.ts';
import type { CommandClass } from '../base-command.ts';
import { BRANCH_OPTION, type CommandSpec, type OptionSpec } from './command-spec.ts';

export interface OrderedWords {
  kind: 'run';
  /** Each is `--flag`, `--no-flag` or `--option=value`. */
  options: string[];
  /** Flags such as `--no-ff` that were themselves negated, as by `--no-no-ff`. */
  cancelled: string[];
  operands: string[];
  passthrough: string[];
}

/** A command's options, each listed under every one of its names. */
type KnownOptions = ReadonlyMap<string, OptionSpec>;

export function onlyOperands(operands: string[]): OrderedWords {
  return { kind: 'run', options: [], cancelled: [], operands, passthrough: [] };
}

export function orderWords(
  spec: CommandSpec,
  argv: string[],
  { oldLetters = {}, namedValues }: Pick<CommandClass, 'oldLetters' | 'namedValues'> = {},
): OrderedWords | { kind: 'help' } | { kind: 'version' } {
  const known = new Map(spec.options.flatMap((option) => option.names.map((name) => [name, option])));
  for (const [letter, name] of Object.entries(oldLetters)) known.set(letter, known.get(name) as OptionSpec);

  const words = onlyOperands([]);
  const branches: string[] = [];
  for (const token of tokensOf(argv, known)) {
    const typed = argv[token.index] ?? '';
    if (token.kind === 'positional') words.operands.push(token.value);
    else if (token.kind === 'option-terminator') {
      if (typed !== '--') throw unknownOption(spec, typed);
      words[spec.passthrough ? 'passthrough' : 'operands'].push(...argv.slice(token.index + 1));
      break;
    } else if (token.rawName === '-h' || typed === '--help') return { kind: 'help' };
    else if (typed === '--version') return { kind: 'version' };
    else {
      const { rawName, value, inlineValue } = token;
      const option = known.get(rawName);
      if (!option && namedValues && /^--\w[\w-]*=/.test(typed)) words.options.push(`${namedValues}=${typed.slice(2)}`);
      else if (!option?.value) {
        const flag = value === undefined ? readFlag(known, rawName) : undefined;
        if (!flag) throw unknownOption(spec, typed);
        if (flag.kind === 'given') words.options.push(flag.name);
        else {
          words.options = words.options.filter((earlier) => earlier !== flag.name);
          words.cancelled.push(flag.name);
        }
      } else if (value === undefined) {
        const hint = `Add it: ${rawName} <${option.value}>`;
        throw new Failure('usage', `${strong(rawName)} needs a value`, { hint });
      } else if (option === BRANCH_OPTION) branches.push(value);
      else {
        const followsLetter = inlineValue && !rawName.startsWith('--');
        words.options.push(`${longName(option)}=${followsLetter ? value.replace(/^=/, '') : value}`);
      }
    }
  }
  return { ...words, operands: [...branches, ...words.operands] };
}

const longName = ({ names }: OptionSpec): string => names.at(-1) ?? '';

function tokensOf(args: string[], known: KnownOptions) {
  const valued = [...known].filter(([, option]) => option.value);
  const options = Object.fromEntries(valued.map(([name]) => [name.replace(/^-+/, ''), { type: 'string' as const }]));
  return parseArgs({ args, options, strict: false, tokens: true }).tokens;
}

/** `--no-squash` is given as it is typed, but `--no-no-ff` cancels `--no-ff`. Undefined if there is no such flag. */
function readFlag(known: KnownOptions, typed: string): { kind: 'given' | 'cancelled'; name: string } | undefined {
  const isNegated = !known.has(typed);
  const flag = known.get(isNegated ? typed.replace(/^--no-/, '--') : typed);
  if (!flag || flag.value) return undefined;
  const name = longName(flag);
  if (!isNegated) return { kind: 'given', name };
  return name.startsWith('--no-') ? { kind: 'cancelled', name } : { kind: 'given', name: typed };
}

function unknownOption({ options, words }: CommandSpec, word: string): Failure {
  const known = options.flatMap(({ names }) => names);
  const [near] = word.startsWith('--') ? nearNames(word.replace(/=.*/s, ''), known) : [];
  const hint = near ? `Did you mean ${near}?` : `To list the options, run git ${words.join(' ')} -h`;
  return new Failure('usage', `Unknown option ${strong(word)}`, { hint });
}
