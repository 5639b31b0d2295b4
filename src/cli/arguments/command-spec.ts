import { Cli } from 'clipanion';
import type { CommandClass } from '../base-command.ts';

export interface OptionSpec {
  /** Short name first. */
  names: string[];
  /** What to call its value, if it takes one. */
  value: string | undefined;
  description: string;
}

interface OperandSpec {
  name: string;
  required: boolean;
  repeats: boolean;
}

/** A command as its class declares it: the one source of help, man pages, completion and the reference. */
export interface CommandSpec {
  /** The words after `git`, such as `['worktree-setup', 'shell']`. */
  words: string[];
  description: string;
  /** Paragraphs, with `code` in backticks. */
  details: string[];
  examples: [description: string, command: string][];
  options: OptionSpec[];
  positionals: OperandSpec[];
  passthrough: string | undefined;
}

const COMMON_FLAGS = ['--no-hooks', '--yes', '--repo', '--json', '--verbose'];

/** Every command whose first operand is a branch also takes the branch through this option. */
export const BRANCH_OPTION: OptionSpec = {
  names: ['--branch'],
  value: 'branch',
  description: 'Another way to name the branch',
};

export function describe(executable: string, Class: CommandClass, cli = Cli.from([Class])): CommandSpec {
  const [definition] = cli.definitions();
  const options = definition?.options.map(optionSpec) ?? [];
  const positionals = operandSpecs(definition?.usage ?? '', Class.rest);
  if (positionals[0]?.name.startsWith('branch')) options.push(BRANCH_OPTION);

  const rank = ({ names }: OptionSpec): number => COMMON_FLAGS.findIndex((flag) => names.includes(flag));
  const { description = '', details = '', examples = [] } = Class.usage ?? {};
  return {
    words: [executable, ...(Class.paths?.[0] ?? [])],
    description,
    details: details
      .split(/\n\s*\n/)
      .map((paragraph) => paragraph.trim().replace(/\s+/g, ' '))
      .filter(Boolean),
    examples,
    options: options.sort((a, b) => rank(a) - rank(b)),
    positionals,
    passthrough: Class.passthrough,
  };
}

/** Clipanion writes an option as `-b,--base #0`. A description may start with its value's name: `<ref> Where to start`. */
function optionSpec({ definition, description = '' }: { definition: string; description?: string }): OptionSpec {
  const [names = '', takesValue] = definition.split(' ');
  const [, value = 'value', text = ''] = /^(?:<([^>]+)> )?(.*)/s.exec(description) ?? [];
  return { names: names.split(','), value: takesValue && value, description: text };
}

/** Clipanion's usage line has `<required>`, `[optional]`, and a final `...` with no name. */
function operandSpecs(usage: string, rest: readonly string[] = ['argument']): OperandSpec[] {
  const named = [...usage.matchAll(/ ([<[])([^-\s]\S*)[>\]]/g)].map(([, bracket, name = '']) => ({
    name,
    required: bracket === '<',
    repeats: false,
  }));
  if (!usage.endsWith(' ...')) return named;
  const last = named.at(-1);
  if (last && last.name === rest[0]) return [...named.slice(0, -1), { ...last, repeats: true }];
  return [...named, ...rest.map((name, index) => ({ name, required: false, repeats: index === rest.length - 1 }))];
}

export function synopsis({ words, positionals, passthrough }: CommandSpec): string {
  const operands = positionals.map(({ name, required, repeats }) => {
    const operand = `<${name}>${repeats ? '...' : ''}`;
    return required ? operand : `[${operand}]`;
  });
  return ['git', ...words, '[<options>]', ...operands, ...(passthrough ? [`[-- <${passthrough}>]`] : [])].join(' ');
}

export function optionLabel({ names, value }: OptionSpec): string {
  return names.join(', ') + (value ? ` <${value}>` : '');
}
