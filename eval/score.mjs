// Shares no code with the product's own detection of conventions, which is what it judges.
import { basename } from 'node:path';
import { distance } from 'fastest-levenshtein';

const PREFIXES = [
  ['gitmoji', /^(:\w+:|\p{Extended_Pictographic}\S*) +/u],
  ['conventional', /^(feat|fix|docs|style|refactor|perf|test|build|ci|chore|revert|release)(\(.+?\))?!?: /],
  ['area', /^[^\s:]+(, ?[^\s:]+)*: /],
  ['bracket', /^\[.+?\] /],
  ['plain', /^/],
];

/** A pull request's number is added by the forge, after the message was written. */
const withoutNumber = (subject) => subject.replace(/( \(#\d+\))+$/, '');

function shapeOf(subject) {
  const [style, pattern] = PREFIXES.find(([, candidate]) => candidate.test(subject));
  const [prefix] = pattern.exec(subject);
  const text = subject.slice(prefix.length);
  return {
    style,
    prefix,
    text,
    capital: /^\p{Lu}\p{Ll}+\b/u.test(text),
    lower: /^\p{Ll}+\b/u.test(text),
    stop: text.endsWith('.'),
  };
}

/** 1 for the same text, 0 for texts with nothing in common. */
function similarity(a, b) {
  return 1 - distance(a, b) / Math.max(a.length, b.length);
}

const mean = (values) => values.reduce((sum, value) => sum + Number(value), 0) / values.length;

/** The convention is the prefix style, case and ending that most of the replayed commits' real subjects have. */
export function score(rows) {
  const real = rows.map((row) => withoutNumber(row.real));
  const shapes = real.map(shapeOf);
  const share = (test) => mean(shapes.map(test));
  const [style] = PREFIXES.map(([name]) => name).sort(
    (a, b) => share((s) => s.style === b) - share((s) => s.style === a),
  );
  const capital = share((shape) => shape.capital) > share((shape) => shape.lower);
  const stop = share((shape) => shape.stop) > 0.5;
  // `docs: …` is an area as much as a type.
  const hasStyle = (shape) => shape.style === style || (style === 'area' && /^[a-z]+: $/.test(shape.prefix));
  const follows = (shape) =>
    shape.text !== '' && hasStyle(shape) && !(capital ? shape.lower : shape.capital) && shape.stop === stop;

  const written = rows.map((row) => shapeOf(row.written));
  const names = rows.map(({ paths }) => [...new Set(paths.map((path) => basename(path)))].slice(0, 3).join(', '));
  const likeness = (subjectOf) => mean(real.map((subject, index) => similarity(subject, subjectOf(index))));
  return {
    commits: rows.length,
    newest: rows[0].sha,
    model: rows[0].model,
    unwritten: rows.filter((row) => !row.written).length,
    convention: `${style}, ${capital ? 'capital' : 'lower case'}${stop ? ', full stop' : ''}`,
    followed: mean(written.map(follows)),
    followedByAuthors: share(follows),
    samePrefix: mean(written.map(({ prefix }, index) => prefix === shapes[index].prefix)),
    similarity: {
      writer: likeness((index) => rows[index].written),
      baseline: likeness((index) => `Update ${names[index]}`),
      styledBaseline: likeness((index) => `${written[index].prefix}${capital ? 'Update' : 'update'} ${names[index]}`),
    },
  };
}
