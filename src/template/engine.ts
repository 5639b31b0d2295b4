import { isDeepStrictEqual } from 'node:util';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { Environment } from 'minijinja-js';
import { parseJson } from '../core/json.ts';
import { loadFilters } from './filters.ts';
import { format } from './format-filter.ts';
import { namesIn, TAG, withoutStrings } from './tags.ts';

type Value = string | number | boolean | undefined | readonly string[] | Record<string, string>;
export type Variables = Record<string, Value | ((argument: string) => string)>;

/** Gives the text that stands in the output for a printed value. */
export type Printer = (value: string) => string;

type Rendering =
  { kind: 'text'; text: string } | { kind: 'undefined'; name: string } | { kind: 'error'; reason: string };

/** Fuel limits the number of instructions. One instruction can be slow, so there is a time limit as well. */
const FUEL = 200_000;
const TIME_LIMIT_MS = 5000;
/** WebAssembly pages, of 64 kB each. */
const MEMORY_PAGES = 2048;
const LONGEST_OUTPUT = 1_000_000;

/** Runs minijinja, which is compiled to WebAssembly and can reach only the values and filters given to it. */
export function runEngine(template: string, variables: Variables, print: Printer): Rendering {
  // The flag must be set before the first use of `Environment`, which loads the WebAssembly.
  setFlagsFromString(`--wasm-max-mem-pages=${MEMORY_PAGES}`);
  const engine = Object.assign(new Environment(), { fuel: FUEL, keepTrailingNewline: true });
  engine.undefinedBehavior = 'semi_strct';

  // An exception would crash the engine, so these functions note a fault and go on.
  let fault: Rendering | undefined;
  const need = (value: unknown, name: string): string => {
    if (value === undefined) fault ??= { kind: 'undefined', name };
    return '';
  };
  const vars = parseJsonValues(variables.vars);
  const textsOf = (value: unknown): string[] => wordsOf(value, vars);
  engine.addFilter('__need', need);
  engine.addFilter(
    '__print',
    (value: unknown, name: string) => need(value, name) + textsOf(value).map(print).join(' '),
  );
  for (const [name, filter] of Object.entries(loadFilters())) {
    engine.addFilter(name, (value: unknown) => filter(need(value, `the input of ${name}`) + textsOf(value).join(' ')));
  }
  engine.addFilter('format', (template: unknown, ...args: unknown[]) => {
    try {
      return format(String(template), args);
    } catch (error) {
      fault ??= { kind: 'error', reason: (error as Error).message };
      return '';
    }
  });
  const values: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(variables)) {
    if (typeof value === 'function') engine.addGlobal(name, (argument: unknown) => value(String(argument)));
    else if (value !== undefined) values[name] = value;
  }
  if (variables.vars) values.vars = Object.fromEntries(vars.map(({ name, value }) => [name, value]));

  try {
    const render = (): string => engine.renderStr(instrument(template), values);
    const text: string = runInNewContext('render()', { render }, { timeout: TIME_LIMIT_MS });
    engine.free();
    if (fault) return fault;
    return text.length > LONGEST_OUTPUT ? { kind: 'error', reason: 'its output is too long' } : { kind: 'text', text };
  } catch (error) {
    return fault ?? { kind: 'error', reason: explain(String((error as Error).message ?? error)) };
  }
}

interface BranchVariable {
  name: string;
  text: string;
  value: unknown;
}

/** Parses each branch variable that holds a JSON object or array, so that a template can read its fields and items. */
function parseJsonValues(vars: Variables[string]): BranchVariable[] {
  return Object.entries(vars ?? {}).map(([name, text]) => {
    const parsed = /^\s*[[{]/.test(text) ? parseJson(text) : undefined;
    return { name, text, value: parsed ?? text };
  });
}

/** A list prints as one word for each item. A whole JSON variable prints as the text that was stored. */
function wordsOf(value: unknown, vars: readonly BranchVariable[]): string[] {
  if (typeof value !== 'object' || value === null) return [String(value ?? '')];
  const json = JSON.stringify(value, (_key, part) => (part instanceof Map ? Object.fromEntries(part) : (part ?? null)));
  const stored = vars.find((variable) => isDeepStrictEqual(variable.value, JSON.parse(json)));
  if (stored) return [stored.text];
  return Array.isArray(value) ? value.map(String) : [json];
}

/** Sends each printed value through `__print`, as the engine has no hook for its output. */
function instrument(template: string): string {
  return template.replace(TAG, (token, open?: string, expression = '', close = '') => {
    // The shell's ${#name} does not start a Jinja comment.
    if (token === '${#') return `{{ "${token}" }}`;
    // A tag that cannot be read here would print its value unquoted, so the tag becomes a syntax error.
    if (token === '{{') return '{{ }}';
    if (!open) return token;
    const checks = namesNeededBy(expression).map((name) => `(${name}|__need("${name}")) ~ `);
    const label = JSON.stringify(expression.trim().replace(/\s+/g, ' '));
    // An inline `if` with no `else` prints nothing when it is false.
    const optional = /\bif\b(?!.*\belse\b)/s.test(withoutStrings(expression)) ? ' else []' : '';
    return `${open} ${checks.join('')}((${expression}${optional})|__print(${label})) ${close}`;
  });
}

/**
 * The names that must be defined for an expression. Minijinja's filters and `~` treat an undefined name as empty text,
 * which would hide a typo. An expression with a test or a default may allow for undefined names, and needs none.
 */
function namesNeededBy(expression: string): string[] {
  const code = withoutStrings(expression);
  if (/\b(if|is|or|and|not|in)\b|\|\s*(default|d)\b/.test(code)) return [];
  return namesIn(code).filter((name) => !/^(true|false|none)$/i.test(name));
}

function explain(message: string): string {
  if (/out of fuel|timed out/.test(message)) return 'it runs for too long';
  if (message === 'unreachable') return 'it needs too much memory';
  if (/\bcodename\b/.test(message)) return 'the codename filter is not supported; sanitize_hash gives a unique name';
  return message.split('\n')[0]?.replace(/\(in <string>:(\d+)\)/, '(line $1)') ?? '';
}
