import { Failure } from '../core/failure.ts';
import { shellQuote, strong } from '../core/text.ts';
import { type Place, placesIn, SLOT } from './quote-context.ts';
import { renderTemplate, type Variables } from './render.ts';

const PLAIN = /^[\w=/,.+-]+$/;
const SHELL_SYNTAX = /[\n"$&'();<>\\`|]/;
/** What a shell splits, expands or drops, unless it is quoted. */
const WORD_SYNTAX = /[\s*?[{]|^[#~]/;
const NUMBERED_SLOT = new RegExp(`${SLOT}(\\d+)\uFDD3`, 'g');

interface ShellScript {
  /** For `sh -c`. */
  script: string;
  /** The same for a person to read. */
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
  const places = placesIn([head, ...tails].join(SLOT));
  let [script, shown] = [head, head];
  for (const [index, tail] of tails.entries()) {
    const [value = '', place] = [values[index], places[index]];
    const reference = place && referenceTo(`\${__value${index}}`, value, place);
    if (reference === undefined || tails.length !== values.length) throw unquotable(value, source);
    script += reference + tail;
    shown += (place?.quoting === 'none' ? shellQuote(value) : value) + tail;
  }
  return { script: values.map((value, index) => `__value${index}=${shellQuote(value)}; `).join('') + script, shown };
}

function referenceTo(
  variable: string,
  value: string,
  { quoting, reparsed, exposed, delimiter = '' }: Place,
): string | undefined {
  if (quoting === 'comment') return '';
  if (value.includes('\0') || (reparsed && WORD_SYNTAX.test(value))) return undefined;
  if ((reparsed || exposed) && SHELL_SYNTAX.test(value)) return undefined;
  if (quoting === 'none') return `"${variable}"`;
  if (quoting === 'double') return variable;
  if (quoting === 'single') return `'"${variable}"'`;
  if (quoting === 'unsafe') return undefined;
  // Nothing is expanded in such a here-document, so the one danger is a value that ends it.
  const couldEndIt = value.includes('\n') || (value !== '' && delimiter.includes(value.replace(/^\t+/, '')));
  return couldEndIt ? undefined : value;
}

function unquotable(value: string, source: string): Failure {
  const message = `The value ${strong(JSON.stringify(value))} cannot be quoted where ${source} puts it`;
  const hint = `Use the sanitize_db filter, or hand the value over as an argument: sh -c 'echo "$1"' - {{ branch }}`;
  return new Failure('unquotable_value', message, { hint });
}
