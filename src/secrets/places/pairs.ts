// A value that no operator ties to its name: it is in the same call, element, row or block.
import { bareAt, literalAt, looksChosen, NOT_A_SECRET, quotedAt, secretIn } from '../literals.ts';
import type { Mention } from '../mentions.ts';
import { kindOfName, NAME_HINT, namesSeveral } from '../names.ts';
import { endOf, type Line, linesBelow, matchAt, type Range, type Text } from '../text.ts';

/** A line is read once for each block around it, so a limit on indentation keeps the time linear. */
const DEEPEST_BLOCK = 80;
const SIBLINGS_BEFORE = 8;
const SIBLINGS_AFTER = 40;
/** The name is itself the value of a field such as `name` or `key`. */
const NAME_FIELD = /(?:name|key|id|variable)["']?\s*(?:=>?|:|>)\s*$/i;
const VALUE_FIELD =
  /(?<![a-z])(?:(?:Parameter|[dD]efault_?)?[vV]alue|[dD]efault)["']?[ \t]*(?:=>?|:)[ \t]*|<(?:[\w-]{0,20}[vV]alue|string)>/g;
const ELEMENT_TEXT = /[^<]{1,4000}(?=<\/)/y;
/** The end of the call, a named argument, or a flag's description. */
const PAIR_END = /(?:>>)?\s{0,200}(?:,\s{0,200})?[)}]|, ["'][^"' ]{0,40} |, (?:true|false|\w{1,40}=)/y;
const TYPING =
  /[\]"'):/i ]{0,6}(?:\s{0,80}(?:\.(?:type|fill|send_?keys|set_?value|set)\(|(?:\w+\.sendline\(|send (?:-- )?))|, with: |(?<=\]["']), |\.perform\(\w+Text\()/iy;
const PLAIN_VALUE = /(?:(?! #|<\/)[^\n]){1,4000}/y;
const ENTRY_KEY = /- +|(?:"[^"\n]{0,200}"|[^\s:]{1,200})(?::(?: +|$)| += *)|[\w.-]{1,200}=(?=[^\s=])/my;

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
        sectionValues,
        annotatedDefault,
      ].flatMap((find) => find(text, mention))
    : [];
}

/** `<password>…</password>` and `<entry key="password">…</entry>` */
function elementText(text: Text, { before, end }: Mention): Range[] {
  const isNamed =
    /<(\w+:)?$/.test(before) || (NAME_FIELD.test(before) && /<(?!label|a |h\d|div|span|button)\w[^<>]*$/.test(before));
  const opening = isNamed && matchAt(/(?: [^<>]{0,200})?(?<!\/)>\s{0,200}(?:<value>)?/iy, text.all, end)?.[0];
  return opening ? secretIn(text, literalAt(text, end + opening.length, ELEMENT_TEXT)) : [];
}

/** `define('PASSWORD', '…')` and `{password, "…"}`, but not a list of names. */
function secondArgument(text: Text, { before, end, isQuoted, name, openQuote, lineIndex }: Mention): Range[] {
  const lead = (before.trim() || (text.lines[lineIndex - 1]?.text ?? '')).slice(-2);
  const comma = matchAt(/\)?,\s{0,200}(?:default ?[=:] ?)?/y, text.all, end)?.[0];
  const afterType = isQuoted && /\(["']String["'], $/.test(before);
  // Ruby leaves out the brackets: `set :password, '…'`.
  const isBareCall = !isQuoted && /^\s*set :$/.test(before);
  const isFirst =
    afterType || isBareCall || ((isQuoted ? /[({]$/ : /\{$|\(:$/).test(lead) && !openQuote && !name.startsWith('-'));
  const second = isFirst && comma ? quotedAt(text, end + comma.length) : undefined;
  if (!second || !(isBareCall || matchAt(PAIR_END, text.all, second.next))) return [];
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
    .slice(end, end + 2000)
    .split('\n', SIBLINGS_AFTER)
    .join('\n');
  const from = Math.max(end - 600, text.lines[Math.max(0, lineIndex - SIBLINGS_BEFORE)]?.start ?? 0);
  const behind = text.all.slice(from, end);
  const isElement = before.endsWith('>');
  const itemEnd = ahead.search(
    isElement
      ? /<(?:key|[\w-]{0,20}name)>|<\/(?:property|dict|entry)>/i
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
  const block = indent > DEEPEST_BLOCK ? [] : linesBelow(text, lineIndex, indent);
  const [first] = block;
  if (!first) return [];
  const whole = ({ start, indent }: Line): Range[] => secretIn(text, bareAt(text, start + indent, /.{1,20000}/y));
  if (opening[1]) return block.flatMap(whole);
  const children = block.filter((child) => child.indent === first.indent);
  if (text.syntax === 'yaml') {
    if (!/^\s*- |:( |$)/.test(first.text) && !/^\s*[#{[]/.test(first.text)) return block.flatMap(whole);
    if (namesSeveral(name)) {
      // Under `secrets`, Compose and CI files list names.
      const entries = /secrets$/i.test(name) ? children.filter((child) => !/^\s*- /.test(child.text)) : children;
      return entries.flatMap((entry) => entryValue(text, entry));
    }
  }
  return children.flatMap((child) => valueFields(text, [child.start, endOf(child)]));
}

/** The entries under `[passwords]`. */
function sectionValues(text: Text, { name, line, lineIndex }: Mention): Range[] {
  if (!namesSeveral(name) || line.text !== `[${name}]`) return [];
  const ranges: Range[] = [];
  for (
    let next = lineIndex + 1, entry = text.lines[next];
    entry && !entry.text.startsWith('[');
    entry = text.lines[++next]
  ) {
    if (entry.indent >= 0) ranges.push(...entryValue(text, entry));
  }
  return ranges;
}

function entryValue(text: Text, { start, indent }: Line): Range[] {
  const key = matchAt(ENTRY_KEY, text.all, start + indent)?.[0];
  if (!key || /(name|file|path|type)\W*$/i.test(key)) return [];
  return secretIn(text, literalAt(text, start + indent + key.length, PLAIN_VALUE));
}

/** `#[arg(default_value = "…")]` on the line above a field. */
function annotatedDefault(text: Text, { lineIndex }: Mention): Range[] {
  const above = text.lines[lineIndex - 1];
  const lead =
    above && matchAt(/[ \t]{0,80}(?:#?\[|@)\w+\(.{0,200}?\bdefault_?(?:value)? ?= ?/iy, text.all, above.start);
  return lead ? secretIn(text, quotedAt(text, lead.index + lead[0].length)) : [];
}
