import type { Host } from '../../core/host.ts';
import type { CommandSpec } from '../arguments/command-spec.ts';
import { readSpecs } from './specs.ts';
import { readTypedLine, type TypedLine } from './typed-line.ts';
import { type Candidate, valuesOf } from './values.ts';

/** What could finish the last word of `line`. Undefined leaves it to the shell, which offers files. */
export async function complete(host: Host, line: string): Promise<Candidate[] | undefined> {
  const executables = readSpecs(host);
  const typed = await readTypedLine(host, line, [...executables.keys()]);
  return (await candidatesFor(host, executables, typed))?.filter(({ text }) => text.startsWith(typed.partial));
}

async function candidatesFor(
  host: Host,
  executables: Map<string, CommandSpec[]>,
  typed: TypedLine,
): Promise<Candidate[] | undefined> {
  const { words } = typed;
  const [executable] = words;
  if (executable === undefined) return [...executables.keys()].map((text) => ({ text }));
  const specs = executables.get(executable);
  if (!specs || words.includes('--')) return undefined;

  const subcommands = specs
    .filter((spec) => spec.words.length > words.length && startsWith(spec.words, words))
    .map((spec) => ({ text: spec.words[words.length] ?? '', description: spec.description }));
  const [spec] = specs.filter((spec) => startsWith(words, spec.words)).sort((a, b) => b.words.length - a.words.length);
  const own = spec ? await argumentsFor(host, spec, typed) : [];
  return subcommands.length > 0 ? [...subcommands, ...(own ?? [])] : own;
}

const startsWith = (words: readonly string[], start: readonly string[]): boolean =>
  start.every((word, index) => words[index] === word);

async function argumentsFor(host: Host, spec: CommandSpec, typed: TypedLine): Promise<Candidate[] | undefined> {
  const { directory, words, partial } = typed;
  const valuedOption = (word = '') => spec.options.find(({ names, value }) => value && names.includes(word));
  const values = (name: string, partial: string, flag?: string) =>
    valuesOf({ host, directory, command: spec.words.join(' '), flag, name, partial });

  const [, typedFlag, attached = partial] = /^(--[^=]+)=(.*)/.exec(partial) ?? [];
  const option = valuedOption(typedFlag ?? words.at(-1));
  if (option?.value) {
    const found = await values(option.value, attached, option.names.at(-1));
    return found?.map(({ text }) => ({ text: typedFlag ? `${typedFlag}=${text}` : text }));
  }
  if (partial.startsWith('-')) {
    return spec.options.map(({ names, description }) => ({ text: names.at(-1) ?? '', description }));
  }

  const operands = words.filter(
    (word, index) => index >= spec.words.length && !/^-./.test(word) && !valuedOption(words[index - 1]),
  );
  const operand = spec.positionals[operands.length] ?? spec.positionals.find(({ repeats }) => repeats);
  return operand ? (await values(operand.name, partial))?.filter(({ text }) => !operands.includes(text)) : [];
}
