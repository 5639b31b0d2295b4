import { Failure } from '../core/failure.ts';
import { nearNames } from '../core/misspellings.ts';
import { strong } from '../core/text.ts';
import type { Printer, Variables } from './engine.ts';
import { runEngine } from './engine.ts';
import { sanitize } from './filters.ts';

export type { Variables };

const SIMPLE_TAG = /\{\{\s*(\w+)\s*(\|\s*sanitize\s*)?\}\}/g;

/**
 * Renders Jinja as plain text. `source` names the template in errors. Only a template that needs it loads the engine.
 */
export async function renderTemplate(
  text: string,
  variables: Variables,
  source: string,
  print: Printer = (value) => value,
): Promise<string> {
  const isSimple =
    !/\{[{%]|(?<!\$)\{#/.test(text.replace(SIMPLE_TAG, ' ')) &&
    [...text.matchAll(SIMPLE_TAG)].every(([, name = '']) => /^(string|number)$/.test(typeof variables[name]));
  if (isSimple) {
    return text.replace(SIMPLE_TAG, (_tag, name: string, filter?: string) =>
      print(filter ? sanitize(String(variables[name])) : String(variables[name])),
    );
  }
  const rendering = runEngine(text, variables, print);
  if (rendering.kind === 'text') return rendering.text;
  if (rendering.kind === 'undefined') throw new UndefinedName(rendering.name, variables, source);
  const hint = 'Correct it; text that only looks like a template goes between {% raw %} and {% endraw %}';
  throw new Failure('invalid_template', `The template in ${strong(source)} failed: ${rendering.reason}`, { hint });
}

export class UndefinedName extends Failure {
  constructor(
    readonly variable: string,
    variables: Variables,
    source: string,
  ) {
    const hint = hintFor(variable, variables);
    super('invalid_template', `${source} prints ${strong(variable)}, which is not defined here`, { hint });
  }
}

function hintFor(name: string, variables: Variables): string {
  const fallback = `where it may be missing, write {{ ${name} | default('') }}`;
  if (name.startsWith('vars.')) return `Set it with git worktree-set ${name}=<value>; ${fallback}`;
  const [near] = name in variables ? [] : nearNames(name, Object.keys(variables));
  return near ? `Did you mean ${near}?` : `Correct the name; ${fallback}`;
}
