// A value that a document's structure ties to its name: pairs, elements, blocks, columns and Kubernetes Secrets.
import { bareAt, isStandIn, literalAt, looksChosen, quotedAt, secretIn } from '../literals.ts';
import type { Mention } from '../mentions.ts';
import { kindOfName } from '../names.ts';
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
const PLAIN_VALUE = /(?:(?! #|<\/)[^\n]){1,4000}/y;
const KEY = /(?:- +|(?:"[^"\n]{0,200}"|[^\s:]{1,200}):(?: +|$))/my;

export function pairedWith(text: Text, mention: Mention): Range[] {
  return mention.isSecret
    ? [elementText, secondArgument, siblingValue, blockValues].flatMap((find) => find(text, mention))
    : [];
}

/** `<password>…</password>` and `<entry key="password">…</entry>` */
function elementText(text: Text, { before, end }: Mention): Range[] {
  const isNamed =
    /<(\w+:)?$/.test(before) || (NAME_FIELD.test(before) && /<(?!label|a |h\d|div|span|button)\w[^<>]*$/.test(before));
  const opening = isNamed && matchAt(/(?: [^<>]{0,200})?(?<!\/)>\s{0,200}(?:<!\[CDATA\[)?/y, text.all, end)?.[0];
  return opening ? secretIn(text, bareAt(text, end + opening.length, ELEMENT_TEXT)) : [];
}

/** `define('PASSWORD', '…')` and `{password, "…"}`, but not a list of names. */
function secondArgument(text: Text, { before, end, isQuoted, name, openQuote, lineIndex }: Mention): Range[] {
  const lead = (before.trim() || (text.lines[lineIndex - 1]?.text ?? '')).slice(-2);
  const comma = matchAt(/\)?,\s{0,200}(?:default ?[=:] ?)?/y, text.all, end)?.[0];
  const isFirst = (isQuoted ? /[({]$/ : /\{$|\(:$/).test(lead) && !openQuote && !name.startsWith('-');
  const second = isFirst && comma ? quotedAt(text, end + comma.length) : undefined;
  if (!second || !matchAt(PAIR_END, text.all, second.next)) return [];
  const isInCall = !isQuoted || /[\w!>]\($/.test(lead);
  const isName =
    /^[\w.-]+$/.test(second.value) && !looksChosen(second.value) && kindOfName(second.value) !== 'ordinary';
  // A bare tuple, such as ("password", "email"), lists fields.
  return isName || (!isInCall && /^[a-z_]{1,8}$/.test(second.value)) ? [] : secretIn(text, second);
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
  const opening = /^\s*[:=]?\s*(?:[&!]\S+ )?(?:([|>][-+\d]*|<<[-~]?["']?\w+["']?)|\{(.*)|)$/.exec(rest);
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

function entryValue(text: Text, { start, indent }: Line) {
  return literalAt(text, skip(KEY, text.all, start + indent), PLAIN_VALUE);
}

const SECRET_RESOURCE = /\bkind\\?["']?: *\\?["']?Secret\b(?!-)|"kubernetes_secret(?:_v1)?"|^secretGenerator:/m;
const DATA_FIELD = /(?<![\w.-])(?:data|stringData|literals)\\?["']?(?::| =) *(?:&\S+ *)?(\{(?!\{)|(?:#.*)?$)/g;

/** Every value of a Kubernetes Secret, whatever its key. Its `kind` may come before or after the data. */
export function kubernetesSecrets(text: Text): Range[] {
  if (!SECRET_RESOURCE.test(text.all)) return [];
  const ranges: Range[] = [];
  const documents = text.all.split(/(?<=\n)(?=---|```|resource ")/);
  let [index, end, done] = [0, 0, 0];
  for (const document of documents) {
    end += document.length;
    const isSecret = SECRET_RESOURCE.test(document);
    for (let line = text.lines[index]; line && line.start < end; line = text.lines[++index]) {
      for (const { 0: field, 1: brace, index: column } of isSecret ? line.text.matchAll(DATA_FIELD) : []) {
        const position = line.start + column + field.length;
        if (position <= done) continue;
        const indent = field.startsWith('literals')
          ? column - 1
          : column - (/["']$/.test(line.text.slice(0, column).slice(-1)) ? 1 : 0);
        const values = brace === '{' ? bracedValues(text, position) : indentedValues(linesBelow(text, index, indent));
        for (const range of values) ranges.push(range);
        done = values.at(-1)?.[1] ?? position;
      }
    }
  }
  return ranges;
}

function bracedValues(text: Text, start: number): Range[] {
  const ranges: Range[] = [];
  for (let position = start; ; ) {
    const key = matchAt(/[\s,]{0,200}(?:#.{0,200}\s{0,200})?[\w.\\"'-]{1,300} *[:=] */y, text.all, position)?.[0];
    const value = key && literalAt(text, position + key.length, /[^\n,}]{1,20000}/y);
    if (!value) return ranges;
    if (value.quote || text.syntax !== 'code') ranges.push(value.range);
    position = value.next;
  }
}

function indentedValues(block: readonly Line[]): Range[] {
  const keyIndent = block.find((line) => !/^\s*(#|\{\{)/.test(line.text))?.indent;
  return block.flatMap((line): Range[] => {
    const key = line.indent === keyIndent ? /^\s*(?:- [^=]*=|[^:]*:(?: +|$))/.exec(line.text)?.[0] : undefined;
    const start = key?.length ?? line.indent;
    const value = line.text.slice(start);
    const isSlot = /^["']?(\{\{[^"']*\}\}|\$\{\w+\})["']?$/.test(value);
    return isSlot || /^([|>][-+\d]*)?$/.test(value) ? [] : [[line.start + start, endOf(line)]];
  });
}

const INSERT = /\binsert into [^(;]{1,100}\(([^()]{1,1000})\)\s{0,200}values/gi;
const CELL = /\s{0,200}(?:,\s{0,200})?\(?\s{0,200}/y;

/** The cells of a secret's column, in an SQL `INSERT` or a table with a header. */
export function secretColumns(text: Text): Range[] {
  const ranges: Range[] = [];
  let position = 0;
  for (const { 0: head, 1: list = '', index } of text.all.matchAll(INSERT)) {
    const columns = list.split(',').map((name) => kindOfName(name.trim()) === 'secret');
    if (index < position || !columns.includes(true)) continue;
    position = index + head.length;
    for (let cell = 0; ; cell++) {
      const value = literalAt(text, skip(CELL, text.all, position), /(?:[^\s,();"']|\([^()]{0,200}\)){1,200}/y);
      if (!value) break;
      if (columns[cell % columns.length] && /^'|\('/.test(value.quote + value.value))
        ranges.push(...secretIn(text, value));
      position = skip(/\s{0,200}\)(?=\s{0,200},)/y, text.all, value.next);
    }
  }
  const [header, ...rows] = /^[\w" -]+([,;\t][\w" -]+)+$/.test(text.lines[0]?.text.slice(0, 2000) ?? '')
    ? text.lines
    : [];
  const separator = /[,;\t]/.exec(header?.text ?? '')?.[0] ?? ',';
  const columns = header?.text.split(separator).map((name) => kindOfName(name) === 'secret') ?? [];
  const cells = new RegExp(`(?<=^|${separator})(?:"[^"]*"|[^${separator}]*)`, 'g');
  for (const row of columns.includes(true) ? rows : []) {
    for (const [column, { 0: value, index }] of [...row.text.matchAll(cells)].entries()) {
      if (columns[column] && !isStandIn({ value, quote: '' }))
        ranges.push([row.start + index, row.start + index + value.length]);
    }
  }
  return ranges;
}
