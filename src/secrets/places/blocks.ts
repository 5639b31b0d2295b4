// A value that is in the same block as its name: in a field beside the name, or on the lines below the name.
import { bareAt, literalAt, quotedAt } from '../literals.ts';
import type { Mention } from '../mentions.ts';
import { namesSeveralSecrets } from '../names.ts';
import { secretIn } from '../placeholders.ts';
import { endOf, type Line, linesBelow, matchAt, type Range, type Text } from '../text.ts';

/** A line is read once for each block around it, so a limit on indentation keeps the time linear. */
const DEEPEST_BLOCK = 80;
const SIBLINGS_BEFORE = 8;
const SIBLINGS_AFTER = 40;

/** What comes before a secret's name that is itself the value of a field such as `name` or `key`. */
export const NAME_FIELD = /(?:name|key|id|variable)["']?\s*(?:=>?|:|>)\s*$/i;
const END_OF_FIELD = /^\s*($|[,/<>}#]|[\w:]+=)/;
const VALUE_FIELD =
  /(?<![a-z])(?:(?:Parameter|[dD]efault_?)?[vV]alue|[dD]efault)["']?[ \t]*(?:=>?|:)[ \t]*|<(?:[\w-]{0,20}[vV]alue|string)>/g;
const PLAIN_VALUE = /(?:(?! #|<\/)[^\n]){1,4000}/y;
const REST_OF_LINE = /.{1,20000}/y;
const ITEM_SO_FAR = /(?:^|\n)\s{0,80}- (?![\s\S]*\n\s*- )[^{}<]*$|[{<][^{}<]*$/;
const END_OF_ITEM = /\n\s*- |(?<!\})\}(?!\})|\/?>\s*(?:<|$)|\n\s*\n|\bname["']?:/;
const END_OF_XML_ITEM = /<(?:key|[\w-]{0,20}name)>|<\/(?:property|dict|entry)>/i;
/** The first group is the marker of a text of several lines. The second group is what follows a `{` on its line. */
const BLOCK_OPENING = /^\s*[:=]?\s*(?:[&!]\S+ )?(?:((?<=\s)[|>][-+\d]*|<<[-~]?["']?\w+["']?)|\{(.*)|)$/;
const YAML_LIST_ITEM = /^\s*- /;
const YAML_ITEM_OR_KEY = /^\s*- |:( |$)/;
const YAML_COMMENT_OR_BRACKET = /^\s*[#{[]/;
const ENTRY_KEY = /- +|(?:"[^"\n]{0,200}"|[^\s:]{1,200})(?::(?: +|$)| += *)|[\w.-]{1,200}=(?=[^\s=])/my;
const KEY_OF_ATTRIBUTE = /(name|file|path|type)\W*$/i;
const ANNOTATION_UP_TO_DEFAULT = /[ \t]{0,80}(?:#?\[|@)\w+\(.{0,200}?\bdefault_?(?:value)? ?= ?/iy;

export function inBlockWith(text: Text, mention: Mention): Range[] {
  if (!mention.isSecret) return [];
  return [siblingValue, valuesBelow, sectionValues, annotatedDefault].flatMap((find) => find(text, mention));
}

/** The `value` field that comes before or after `name: PASSWORD` in the same element or item. */
function siblingValue(text: Text, { before, lineIndex, line, end }: Mention): Range[] {
  if (!NAME_FIELD.test(before) || !END_OF_FIELD.test(text.all.slice(end, Math.min(endOf(line), end + 40)))) return [];
  const ahead = text.all
    .slice(end, end + 2000)
    .split('\n', SIBLINGS_AFTER)
    .join('\n');
  const from = Math.max(end - 600, text.lines[Math.max(0, lineIndex - SIBLINGS_BEFORE)]?.start ?? 0);
  const isXmlElement = before.endsWith('>');
  const lengthBehind = isXmlElement ? 0 : (ITEM_SO_FAR.exec(text.all.slice(from, end))?.[0].length ?? 0);
  const itemEnd = ahead.search(isXmlElement ? END_OF_XML_ITEM : END_OF_ITEM);
  return valueFields(text, [end - lengthBehind, end + (itemEnd < 0 ? ahead.length : itemEnd)]);
}

/** The values of the fields named `value` or `default` that start in a range. A value may reach past the range. */
function valueFields(text: Text, [start, end]: Range): Range[] {
  return [...text.all.slice(start, end).matchAll(VALUE_FIELD)].flatMap(({ 0: field, index }) => {
    const position = start + index + field.length;
    const mayBeBare = text.syntax !== 'code' || field.startsWith('<');
    return secretIn(text, mayBeBare ? literalAt(text, position, PLAIN_VALUE) : quotedAt(text, position));
  });
}

/** What is indented below the name: the lines of a text, the entries of a list, or a declaration's default. */
function valuesBelow(text: Text, { name, before, end, line, lineIndex }: Mention): Range[] {
  const rest = text.all.slice(end, Math.min(endOf(line), end + 200));
  const opening = BLOCK_OPENING.exec(rest);
  if (!opening || rest === '') return [];
  const [, textMarker, afterBrace] = opening;
  if (afterBrace) return valueFields(text, [end, end + rest.length]);
  const isYaml = text.syntax === 'yaml';
  const indent = isYaml ? before.length : line.indent;
  const block = indent > DEEPEST_BLOCK ? [] : linesBelow(text, lineIndex, indent);
  const [first] = block;
  if (!first) return [];

  const isYamlText = isYaml && !YAML_ITEM_OR_KEY.test(first.text) && !YAML_COMMENT_OR_BRACKET.test(first.text);
  if (textMarker || isYamlText) {
    return block.flatMap((below) => secretIn(text, bareAt(text, below.start + below.indent, REST_OF_LINE)));
  }
  const children = block.filter((child) => child.indent === first.indent);
  if (isYaml && namesSeveralSecrets(name)) {
    // A list under `secrets` holds names, in the files of Compose and of CI services.
    const entries = /secrets$/i.test(name) ? children.filter((child) => !YAML_LIST_ITEM.test(child.text)) : children;
    return entries.flatMap((entry) => entryValue(text, entry));
  }
  return children.flatMap((child) => valueFields(text, [child.start, endOf(child)]));
}

/** The entries under `[passwords]`. */
function sectionValues(text: Text, { name, line, lineIndex }: Mention): Range[] {
  if (!namesSeveralSecrets(name) || line.text !== `[${name}]`) return [];
  const ranges: Range[] = [];
  for (let index = lineIndex + 1; ; index++) {
    const entry = text.lines[index];
    if (!entry || entry.text.startsWith('[')) return ranges;
    if (entry.indent >= 0) ranges.push(...entryValue(text, entry));
  }
}

function entryValue(text: Text, { start, indent }: Line): Range[] {
  const key = matchAt(ENTRY_KEY, text.all, start + indent)?.[0];
  if (!key || KEY_OF_ATTRIBUTE.test(key)) return [];
  return secretIn(text, literalAt(text, start + indent + key.length, PLAIN_VALUE));
}

/** `#[arg(default_value = "…")]` on the line above a field. */
function annotatedDefault(text: Text, { lineIndex }: Mention): Range[] {
  const above = text.lines[lineIndex - 1];
  const annotation = above && matchAt(ANNOTATION_UP_TO_DEFAULT, text.all, above.start);
  return annotation ? secretIn(text, quotedAt(text, annotation.index + annotation[0].length)) : [];
}
