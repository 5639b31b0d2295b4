import { Failure } from '../core/failure.ts';
import { shellQuote, strong } from '../core/text.ts';
import { type QuoteContext, quoteContextsIn, SLOT } from './quote-context.ts';
import { renderTemplate, type Variables } from './render.ts';

const PLAIN = /^[\w=/,.+-]+$/;
const SHELL_SYNTAX = /[\n"$&'();<>\\`|]/;
/** Characters that could start a command or write a file if a shell, or tmux, read them as code. */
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
 * a shell variable, and the script refers to that variable in the way that the surrounding quotes need.
 */
export async function renderScript(template: string, variables: Variables, source: string): Promise<ShellScript> {
  if (/\{%[-+]?\s*filter\b/.test(template)) {
    const message = `What a filter block prints cannot be quoted, and ${source} has one`;
    throw new Failure('invalid_template', message, { hint: 'Write {{ value | filter }}' });
  }
  const printed: string[] = [];
  const restore = (text: string): string => text.replace(NUMBERED_SLOT, (_slot, index) => printed[index] ?? '');
  // A macro or a `set` block can print earlier output again, so a value may hold slots, which `restore` fills in.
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
    const refusal = (): Failure => unquotable(value, source);
    // The counts differ if the template itself holds the character that marks a slot.
    if (!context || tails.length !== values.length) throw refusal();
    const text = forSecondShell(value, context, branches, refusal);
    const reference = referenceTo(`\${__value${index}}`, text, context, refusal);
    assignments += `__value${index}=${shellQuote(text)}; `;
    script += reference + tail;
    shown += (context.quoting === 'none' ? shellQuote(text) : text) + tail;
  }
  return { script: assignments + script, shown };
}

/**
 * The value as it has to leave the first shell: quoted once more if a second shell reads the value. The scanner cannot
 * follow all that a second shell does, so such a shell never gets a branch's name that holds shell syntax.
 */
function forSecondShell(value: string, context: QuoteContext, branches: string, refusal: () => Failure): string {
  const { innerScript, exposed, quoting } = context;
  if (quoting === 'comment') return value;
  const comesFromBranch = (syntax: RegExp): boolean => syntax.test(value) && syntax.test(branches);
  if (exposed && comesFromBranch(COMMAND_SYNTAX)) throw refusal();
  if (innerScript === undefined) return value;
  const inner = quoteContextsIn(innerScript + SLOT).at(-1);
  if (!inner || comesFromBranch(SHELL_SYNTAX)) throw refusal();
  const text = forSecondShell(value, inner, branches, refusal);
  // An empty value adds no word, and text such as `user@host` needs no quotes.
  if (!text || shellQuote(text) === text) return text;
  if (inner.quoting === 'none') return shellQuote(text);
  if (inner.quoting === 'single') return text.replaceAll("'", `'\\''`);
  if (inner.quoting === 'double') return text.replace(/[$`"\\]/g, '\\$&');
  if (inner.quoting === 'unsafe' || text.includes('\n')) throw refusal();
  return text;
}

/** What stands in the script in place of the value, which `variable` holds. */
function referenceTo(
  variable: string,
  value: string,
  { quoting, delimiter = '' }: QuoteContext,
  refusal: () => Failure,
): string {
  if (quoting === 'comment') return '';
  if (quoting === 'unsafe' || value.includes('\0')) throw refusal();
  if (quoting === 'none') return `"${variable}"`;
  if (quoting === 'double') return variable;
  if (quoting === 'single') return `'"${variable}"'`;
  // Nothing is expanded in a quoted here-document, so the only danger is a value that ends the document.
  const couldEndIt = value.includes('\n') || (value !== '' && delimiter.includes(value.replace(/^\t+/, '')));
  if (couldEndIt) throw refusal();
  return value;
}

function unquotable(value: string, source: string): Failure {
  const message = `The value ${strong(JSON.stringify(value))} cannot be quoted where ${source} puts it`;
  const hint = `Use the sanitize_db filter, or hand the value over as an argument: sh -c 'echo "$1"' - {{ branch }}`;
  return new Failure('unquotable_value', message, { hint });
}
