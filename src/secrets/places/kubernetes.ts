// Every value of a Kubernetes Secret, whatever its key.
import { literalAt } from '../literals.ts';
import { endOf, type Line, linesBelow, matchAt, type Range, type Text } from '../text.ts';

const SECRET_RESOURCE =
  /\bkind\\?["']?: *\\?["']?Secret\b(?!-)|"kubernetes_secret(?:_v1)?"|^secretGenerator:|\bv1\.Secret\(/m;
const DATA_FIELD = /(?<![\w.-])(?:data|stringData|literals)\\?["']?(?::| =) *(?:&\S+ *)?(\{(?!\{)|(?:#.*)?$)/g;
const DOCUMENT_START = /(?<=\n)(?=---|```|resource ")/;
const KEY_IN_BRACES = /[\s,]{0,200}(?:#.{0,200}\s{0,200})?[\w.\\"'-]{1,300} *[:=] */y;
const VALUE_IN_BRACES = /[^\n,}]{1,20000}/y;
const COMMENT_OR_TEMPLATE_LINE = /^\s*(#|\{\{)/;
const KEY_OF_LINE = /^\s*(?:- [^=]*=|[^:]*:(?: +|$))/;
const TEMPLATE_SLOT = /^["']?(\{\{[^"']*\}\}|\$\{\w+\})["']?$/;
const EMPTY_OR_BLOCK_MARKER = /^([|>][-+\d]*)?$/;

export function kubernetesSecrets(text: Text): Range[] {
  if (!SECRET_RESOURCE.test(text.all)) return [];
  const ranges: Range[] = [];
  let readUpTo = 0;
  for (const [lineIndex, line] of linesOfSecrets(text)) {
    for (const { 0: field, 1: brace, index: column } of line.text.matchAll(DATA_FIELD)) {
      const position = line.start + column + field.length;
      if (position <= readUpTo) continue;
      // The field's indent is one less if a quote comes before it, and for `literals`, whose items may align with it.
      const startsEarlier = field.startsWith('literals') || /["']/.test(line.text.charAt(column - 1));
      const indent = startsEarlier ? column - 1 : column;
      const values = brace === '{' ? bracedValues(text, position) : indentedValues(linesBelow(text, lineIndex, indent));
      for (const range of values) ranges.push(range);
      readUpTo = values.at(-1)?.[1] ?? position;
    }
  }
  return ranges;
}

/** The lines of the documents that define a Secret. A document's `kind` may come before or after its data. */
function* linesOfSecrets({ all, lines }: Text): Generator<[index: number, line: Line]> {
  let index = 0;
  let end = 0;
  for (const document of all.split(DOCUMENT_START)) {
    end += document.length;
    const isSecret = SECRET_RESOURCE.test(document);
    for (let line = lines[index]; line && line.start < end; line = lines[++index]) {
      if (isSecret) yield [index, line];
    }
  }
}

function bracedValues(text: Text, start: number): Range[] {
  const ranges: Range[] = [];
  for (let position = start; ; ) {
    const key = matchAt(KEY_IN_BRACES, text.all, position)?.[0];
    const value = key && literalAt(text, position + key.length, VALUE_IN_BRACES);
    if (!value) return ranges;
    // A variable in code is not masked. It gets an empty range, which tells the caller how far the text has been read.
    ranges.push(value.quote || text.syntax !== 'code' ? value.range : [value.next, value.next]);
    position = value.next;
  }
}

function indentedValues(block: readonly Line[]): Range[] {
  const keyIndent = block.find((line) => !COMMENT_OR_TEMPLATE_LINE.test(line.text))?.indent;
  return block.flatMap((line): Range[] => {
    const key = line.indent === keyIndent ? KEY_OF_LINE.exec(line.text)?.[0] : undefined;
    const start = key?.length ?? line.indent;
    const value = line.text.slice(start);
    return TEMPLATE_SLOT.test(value) || EMPTY_OR_BLOCK_MARKER.test(value) ? [] : [[line.start + start, endOf(line)]];
  });
}
