// A value that no operator ties to its name: it is in the same call, element, row or block.
import { bareAt, type Literal, literalAt, looksChosen, NOT_A_SECRET, quotedAt, secretIn } from '../literals.ts';
import type { Mention } from '../mentions.ts';
import { kindOfName, NAME_HINT } from '../names.ts';
import { endOf, type Line, linesBelow, matchAt, type Range, skip, type Text } from '../text.ts';

const LONGEST_BLOCK = 200;
const FARTHEST_SIBLING = 8;
/** The name is itself the value of a field such as `name` or `key`. */
const NAME_FIELD = /(?:name|key|id|variable)["']?\s*(?:=>?|:|>)\s*$/i;
const VALUE_FIELD =
  /(?<![a-z])(?:(?:Parameter|[dD]efault_?)?[vV]alue|[dD]efault)["']?[ \t]*(?:=>?|:)[ \t]*|<(?:value|string)>/g;
const ELEMENT_TEXT = /(?:[^<\]]|\](?!\]>)){1,4000}(?=<\/|\]\]>)/y;
/** The end of the call, or a flag's description. */
const PAIR_END = /(?:>>)?\s{0,200}(?:,\s{0,200})?[)}]|, ["'][^"' ]{0,40} |, (?:true|false)/y;
const TYPING =
  /[\]"'):/i ]{0,6}(?:\s{0,80}(?:\.(?:type|fill|send_?keys|set_?value|set)\(|(?:\w+\.sendline\(|send (?:-- )?))|, with: |(?<=\]["']), |\.perform\(\w+Text\()/iy;
const PLAIN_VALUE = /(?:(?! #|<\/)[^\n]){1,4000}/y;
const KEY = /(?:- +|(?:"[^"\n]{0,200}"|[^\s:]{1,200}):(?: +|$))/my;

export function pairedWith(text: Text, mention: Mention): Range[] {
  return mention.isSecret
    ? [
        elementText,
        lastArgument,
        secondArgument,
        firstArgument,
        typedText,
        nextCell,
        siblingValue,
        blockValues,
      ].flatMap((find) => find(text, mention))
    : [];
}

/** `<password>…</password>` and `<entry key="password">…</entry>` */
function elementText(text: Text, { before, end }: Mention): Range[] {
  const isNamed =
    /<(\w+:)?$/.test(before) || (NAME_FIELD.test(before) && /<(?!label|a |h\d|div|span|button)\w[^<>]*$/.test(before));
  const opening =
    isNamed && matchAt(/(?: [^<>]{0,200})?(?<!\/)>\s{0,200}(?:<value>)?(?:<!\[CDATA\[)?/y, text.all, end)?.[0];
  return opening ? secretIn(text, bareAt(text, end + opening.length, ELEMENT_TEXT)) : [];
}

/** `define('PASSWORD', '…')` and `{password, "…"}`, but not a list of names. */
function secondArgument(text: Text, { before, end, isQuoted, name, openQuote, lineIndex }: Mention): Range[] {
  const lead = (before.trim() || (text.lines[lineIndex - 1]?.text ?? '')).slice(-2);
  const comma = matchAt(/\)?,\s{0,200}(?:default ?[=:] ?)?/y, text.all, end)?.[0];
  const afterType = isQuoted && /\(["']String["'], $/.test(before);
  const isFirst = afterType || ((isQuoted ? /[({]$/ : /\{$|\(:$/).test(lead) && !openQuote && !name.startsWith('-'));
  const second = isFirst && comma ? quotedAt(text, end + comma.length) : undefined;
  if (!second || !matchAt(PAIR_END, text.all, second.next)) return [];
  const isInCall = !isQuoted || /[\w!>]\($/.test(lead);
  const isName =
    /^[\w.-]+$/.test(second.value) && !looksChosen(second.value) && kindOfName(second.value) !== 'ordinary';
  // A bare tuple, such as ("password", "email"), lists fields.
  return isName || (!isInCall && /^[a-z_]{1,8}$/.test(second.value)) ? [] : secretIn(text, second);
}

/** `strcmp(password, "…")` and `put(Keys.PASSWORD, "…")`: a word that ends the call, after the secret's variable. */
function lastArgument(text: Text, { name, before, end, isQuoted, openQuote }: Mention): Range[] {
  const isArgument = !isQuoted && !openQuote && /\w\([^()"']*$/.test(before) && !/token$/i.test(name);
  const gap = isArgument && matchAt(/, ?(?=(["'])[^\s"']{1,200}\1\))/y, text.all, end)?.[0];
  const literal = gap ? quotedAt(text, end + gap.length) : undefined;
  return literal && !NAME_HINT.test(literal.value) && !NOT_A_SECRET.test(literal.value) ? secretIn(text, literal) : [];
}

/** `setValue("…", forKey: "password")`, which names the secret after giving it. */
function firstArgument(text: Text, { line, end, isQuoted }: Mention): Range[] {
  const start = Math.max(line.start, end - 300);
  const call = isQuoted && /\((?="[^"]*", for\w+: "[^"]*"$)/.exec(text.all.slice(start, end));
  return call ? secretIn(text, quotedAt(text, start + call.index + 1)) : [];
}

/** What a script types into a secret's field or at its prompt: `get('#password').type('…')`. */
function typedText(text: Text, { end }: Mention): Range[] {
  const call = matchAt(TYPING, text.all, end)?.[0];
  return call ? secretIn(text, quotedAt(text, end + call.length)) : [];
}

/** `| Password | … |`, the row of a table of settings. */
function nextCell(text: Text, { before, end }: Mention): Range[] {
  const bar = /^\|[\w *`]*$/.test(before) && matchAt(/[*` ]{0,80}\|[` ]{1,80}/y, text.all, end)?.[0];
  return bar ? secretIn(text, bareAt(text, end + bar.length, /[^\s|`]{1,200}(?=[` ]*\|\r?$)/my)) : [];
}

/** The `value` beside `name: PASSWORD`, in the same element or item, before or after it. */
function siblingValue(text: Text, { before, lineIndex, line, end }: Mention): Range[] {
  if (
    !NAME_FIELD.test(before) ||
    !/^\s*($|[,/<>}#]|[\w:]+=)/.test(text.all.slice(end, Math.min(endOf(line), end + 40)))
  )
    return [];
  const ahead = text.all
    .slice(end, end + 600)
    .split('\n', FARTHEST_SIBLING)
    .join('\n');
  const from = Math.max(end - 600, text.lines[Math.max(0, lineIndex - FARTHEST_SIBLING)]?.start ?? 0);
  const behind = text.all.slice(from, end);
  const isElement = before.endsWith('>');
  const itemEnd = ahead.search(
    isElement
      ? /<(?:key|name)>|<\/(?:property|dict|entry)>/
      : /\n\s*- |(?<!\})\}(?!\})|\/?>\s*(?:<|$)|\n\s*\n|\bname["']?:/,
  );
  const ownLength = isElement
    ? 0
    : (/(?:^|\n)\s{0,80}- (?![\s\S]*\n\s*- )[^{}<]*$|[{<][^{}<]*$/.exec(behind)?.[0].length ?? 0);
  const start = end - ownLength;
  // The field's own start may lie just before the item's end, and its value past it.
  return valueFields(text, [start, end + (itemEnd < 0 ? ahead.length : itemEnd)]);
}

function valueFields(text: Text, [start, end]: Range): Range[] {
  return [...text.all.slice(start, end).matchAll(VALUE_FIELD)].flatMap(({ 0: field, index }) => {
    const position = start + index + field.length;
    const isBare = text.syntax !== 'code' || field.startsWith('<');
    return secretIn(text, isBare ? literalAt(text, position, PLAIN_VALUE) : quotedAt(text, position));
  });
}

/** What is indented below the name: the lines of a text, the entries of a list, or a declaration's default. */
function blockValues(text: Text, { name, before, end, line, lineIndex }: Mention): Range[] {
  const rest = text.all.slice(end, Math.min(endOf(line), end + 200));
  const opening = /^\s*[:=]?\s*(?:[&!]\S+ )?(?:((?<=\s)[|>][-+\d]*|<<[-~]?["']?\w+["']?)|\{(.*)|)$/.exec(rest);
  if (!opening || rest === '') return [];
  if (opening[2]) return valueFields(text, [end, end + rest.length]);
  const indent = text.syntax === 'yaml' ? before.length : line.indent;
  const block = linesBelow(text, lineIndex, indent, LONGEST_BLOCK);
  const [first] = block;
  if (!first) return [];
  const whole = ({ start, indent }: Line): Range[] => secretIn(text, bareAt(text, start + indent, /.{1,20000}/y));
  if (opening[1]) return block.flatMap(whole);
  const children = block.filter((child) => child.indent === first.indent);
  if (text.syntax === 'yaml') {
    if (!matchAt(KEY, text.all, first.start + first.indent) && !/^\s*[#{[]/.test(first.text))
      return block.flatMap(whole);
    // Under `secrets`, Compose and CI files list names.
    if (/(password|token|key)s$/i.test(name))
      return children.flatMap((child) => secretIn(text, entryValue(text, child)));
  }
  return children.flatMap((child) => valueFields(text, [child.start, endOf(child)]));
}

function entryValue(text: Text, { start, indent }: Line): Literal | undefined {
  return literalAt(text, skip(KEY, text.all, start + indent), PLAIN_VALUE);
}
