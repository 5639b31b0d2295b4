import { literalAt } from '../literals.ts';
import { endOf, type Line, linesBelow, matchAt, type Range, type Text } from '../text.ts';

const SECRET_RESOURCE =
  /\bkind\\?["']?: *\\?["']?Secret\b(?!-)|"kubernetes_secret(?:_v1)?"|^secretGenerator:|\bv1\.Secret\(/m;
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
    // A variable stays readable. Its empty range still tells the caller how far the text has been read.
    ranges.push(value.quote || text.syntax !== 'code' ? value.range : [value.next, value.next]);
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
