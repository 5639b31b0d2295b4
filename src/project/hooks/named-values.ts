// What the user hands to a hook or an alias: named values such as `--stage=qa`, and `{{ args }}`.
import { Failure } from '../../core/failure.ts';
import { nearNames } from '../../core/misspellings.ts';
import { strong } from '../../core/text.ts';
import { codeIn, namesIn } from '../../template/tags.ts';
import { isWholeFile, type Pipeline } from '../config/schema.ts';

export interface RunArguments {
  /** `name=value` pairs. A pair whose name no command uses joins `args` as an option, if a command uses `args`. */
  values?: readonly string[];
  /** Here `--name=value` and `--name value` set a variable if a command uses that name. The other words are `args`. */
  words?: readonly string[];
  /** Words that are `args` whatever they look like. */
  args: readonly string[];
}

/** The variables that the arguments set. In a name, `-` becomes `_`. */
export function bindArguments(steps: Pipeline, given: RunArguments): Record<string, string | string[]> {
  const templates = steps.flat().filter((command) => !isWholeFile(command));
  const used = new Set(
    templates.flatMap(({ text }) => codeIn(text).flatMap(namesIn)).map((name) => name.replace(/\..*/, '')),
  );
  const bound: Record<string, string> = {};
  const args: string[] = [];
  const bind = (name: string, value: string | undefined): boolean => {
    const variable = name.replaceAll('-', '_');
    if (value === undefined || !used.has(variable) || variable === 'args' || variable === 'vars') return false;
    bound[variable] = value;
    return true;
  };

  for (const pair of given.values ?? []) {
    const [name = '', value] = pair.split(/=(.*)/s);
    if (value === undefined)
      throw new Failure('usage', `${strong(pair)} has no value`, { hint: `Write ${pair}=<value>` });
    if (bind(name, value)) continue;
    if (!used.has('args')) throw unusedValue(name, used);
    args.push(`--${pair}`);
  }
  const words = [...(given.words ?? [])];
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const [, name = '', attached] = /^--([\w-]+)(?:=(.*))?$/s.exec(word) ?? [];
    if (!bind(name, attached ?? words[0])) args.push(word);
    else if (attached === undefined) words.shift();
  }
  return { ...bound, args: [...args, ...given.args] };
}

function unusedValue(name: string, used: Iterable<string>): Failure {
  const [near] = nearNames(name, used);
  const hint = near ? `Did you mean --${near}?` : 'To see the options, run git worktree-run -h';
  return new Failure('usage', `${strong(`--${name}`)} is neither an option nor a variable of the command`, { hint });
}
