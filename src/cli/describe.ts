import type { CommandClass } from './command.ts';

export interface OptionSpec {
  /** The command's field that gets its value, and what that is without it. */
  field: string;
  initial: string | boolean | undefined;
  /** Short name first. */
  names: string[];
  /** What to call its value, if it takes one. */
  value: string | undefined;
  description: string;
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
  positionals: { field: string; name: string; required: boolean; repeats: boolean }[];
  passthrough: string | undefined;
}

const COMMON_FLAGS = ['--no-hooks', '--yes', '--json', '--verbose'];

export function describe(executable: string, Class: CommandClass): CommandSpec {
  const options: OptionSpec[] = [];
  const positionals: CommandSpec['positionals'] = [];
  for (const [field, declared] of Object.entries(new Class())) {
    // Stands in for clipanion's builder, to which each declared field describes itself.
    const builder = {
      addOption({ names, arity, description = '' }: { names: string[]; arity: number; description?: string }) {
        // A description may start with its value's name: `<ref> Where to start`.
        const [, value = 'value', text = ''] = /^(?:<([^>]+)> )?(.*)/s.exec(description) ?? [];
        const initial = declared.transformer(undefined, field, { options: [] });
        options.push({ field, initial, names, value: arity > 0 ? value : undefined, description: text });
      },
      addPositional: ({ name, required = true }: { name: string; required?: boolean }) =>
        positionals.push({ field, name, required, repeats: false }),
      addRest: ({ name, required = 0 }: { name: string; required?: number }) =>
        positionals.push({ field, name, required: required > 0, repeats: true }),
    };
    declared?.definition?.(builder, field);
  }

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
