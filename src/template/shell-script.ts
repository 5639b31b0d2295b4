import { Failure } from '../core/failure.ts';
import { shellQuote, strong } from '../core/text.ts';
import { type QuoteContext, quoteContextsIn, SLOT } from './quote-context.ts';
import { renderTemplate, type Variables } from './render.ts';

const PLAIN = /^[\w=/,.+-]+$/;
const SHELL_SYNTAX = /[\n"$&'();<>\\`|]/;
/** What could start a command or write a file if a shell, or tmux, read it as code. */
const COMMAND_SYNTAX = /[\n$&;<>`|]|#\(/;
/** A stranger can choose these variables, as with a pull request. The others come from the user's own machine. */
const BRANCH_VARIABLES = ['branch', 'base', 'target', 'upstream'];
const NUMBERED_SLOT = new RegExp(`${SLOT}(\\d+)\uFDD3`, 'g');

export interface ShellScript {
  /** For `sh -c`. */
  script: string;
  /** The script as a person should read it. */
  shown: string;
}

/**
 * Renders a command so that every value arrives as the same text and none as code. A value that is not plain is put in
 * a shell variable, and the script refers to that in the way that the quoting around it needs.
 */
export async function renderScript(template: string, variables: Variables, source: string): Promise<ShellScript> {
  if (/\{%[-+]?\s*filter\b/.test(template)) {
    const message = `What a filter block prints cannot be quoted, and ${source} has one`;
    throw new Failure('invalid_template', message, { hint: 'Write {{ value | filter }}' });
  }
  const printed: string[] = [];
  const restore = (text: string): string => text.replace(NUMBERED_SLOT, (_slot, index) => printed[index] ?? '');
  // A macro or a `set` block prints what was printed before, so a value can hold slots.
  const print = (value: string): string =>
    PLAIN.test(value) ? value : `${SLOT}${printed.push(restore(value)) - 1}\uFDD3`;
  const rendered = await renderTemplate(template, variables, source, print);
  if (printed.length === 0) return { script: rendered, shown: rendered };

  const values = [...rendered.matchAll(NUMBERED_SLOT)].map(([slot]) => restore(slot));
  const [head = '', ...tails] = rendered.replace(NUMBERED_SLOT, SLOT).split(SLOT);
  const contexts = quoteContextsIn([head, ...tails].join(SLOT));
  const branches = BRANCH_VARIABLES.map((name) => variables[name] ?? '').join(' ');
  let [assignments, script, shown] = ['', head, head];
  for (const [index, tail] of tails.entries()) {
    const [value = '', context] = [values[index], contexts[index]];
    const text = context && tails.length === values.length ? forSecondShell(value, context, branches) : undefined;
    const reference = context && text !== undefined ? referenceTo(`\${__value${index}}`, text, context) : undefined;
    if (text === undefined || reference === undefined) throw unquotable(value, source);
    assignments += `__value${index}=${shellQuote(text)}; `;
    script += reference + tail;
    shown += (context?.quoting === 'none' ? shellQuote(text) : text) + tail;
  }
  return { script: assignments + script, shown };
}

/**
 * The value as it has to leave the first shell: quoted once more if a second one reads it. What a second shell does
 * cannot always be followed, so it never gets a branch's name that holds shell syntax. Undefined is a refusal.
 */
function forSecondShell(value: string, context: QuoteContext, branches: string): string | undefined {
  const { innerScript, exposed, quoting } = context;
  if (quoting === 'comment') return value;
  const comesFromBranch = (syntax: RegExp): boolean => syntax.test(value) && syntax.test(branches);
  if (exposed && comesFromBranch(COMMAND_SYNTAX)) return undefined;
  if (innerScript === undefined) return value;
  const inner = quoteContextsIn(innerScript + SLOT).at(-1);
  if (!inner || comesFromBranch(SHELL_SYNTAX)) return undefined;
  const text = forSecondShell(value, inner, branches);
  // An empty value adds no word, and text such as `user@host` needs no quotes.
  if (!text || shellQuote(text) === text) return text;
  if (inner.quoting === 'none') return shellQuote(text);
  if (inner.quoting === 'single') return text.replaceAll("'", `'\\''`);
  if (inner.quoting === 'double') return text.replace(/[$`"\\]/g, '\\$&');
  return inner.quoting === 'unsafe' || text.includes('\n') ? undefined : text;
}

function referenceTo(variable: string, value: string, { quoting, delimiter = '' }: QuoteContext): string | undefined {
  if (quoting === 'comment') return '';
  if (quoting === 'unsafe' || value.includes('\0')) return undefined;
  if (quoting === 'none') return `"${variable}"`;
  if (quoting === 'double') return variable;
  if (quoting === 'single') return `'"${variable}"'`;
  // Nothing is expanded in such a here-document, so the one danger is a value that ends it.
  const couldEndIt = value.includes('\n') || (value !== '' && delimiter.includes(value.replace(/^\t+/, '')));
  return couldEndIt ? undefined : value;
}

function unquotable(value: string, source: string): Failure {
  const message = `The value ${strong(JSON.stringify(value))} cannot be quoted where ${source} puts it`;
  const hint = `Use the sanitize_db filter, or hand the value over as an argument: sh -c 'echo "$1"' - {{ branch }}`;
  return new Failure('unquotable_value', message, { hint });
}
