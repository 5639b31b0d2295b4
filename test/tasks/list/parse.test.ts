import { expect, test } from 'vitest';
import { parseTaskList } from '../../../src/tasks/list/parse.ts';

/** Each task's text, after that of its parent. */
const read = (text) =>
  parseTaskList(text, 'list').tasks.map(({ text, parent }) => (parent ? `${parent.text} > ${text}` : text));

test.for([
  ['plain lines', 'One\n\n--two\n', ['One', '--two']],
  ['any marker', '- a\n* b\n+ c\n1. d\n2) e\n• f\n(g) h\n-Cramped', ['a', 'b', 'c', 'd', 'e', 'f', 'h', 'Cramped']],
  ['ticked and struck items', '- [x] a\n  - b\n- [ ] c\n- ~~d~~\n- [x](url) e', ['b', 'c', '[x](url) e']],
  ['headings, rules and comments', 'Title\n=====\n## Now\n- a\n\n---\n<!--\n- b\n-->\nLater:\n- c', ['a', 'c']],
  ['colour codes', '\x1b[32m- a\x1b[0m\n- b', ['a', 'b']],
  ['front matter', '---\ntitle: List\n---\n- a', ['a']],
  ['children', '- a\n\t- b\n\t\t- c\n\t- d\n - e', ['a', 'a > b', 'b > c', 'a > d', 'e']],
  ['indented text', '- a\n  more\n\n    deeper\n- b', ['a\nmore\n\n  deeper', 'b']],
  ['code in a task', '- a\n  ```sh\n  # note\n  - x\n  ```\n- b', ['a\n```sh\n# note\n- x\n```', 'b']],
  ['a fence around the list', '```md\n- a\n- b\n```\n', ['a', 'b']],
  ['an example before the list', '```\n- x\n```\n\n- a\n  ```\n  y\n  ```', ['a\n```\ny\n```']],
] as const)('a list with %s', ([, text, tasks]) => {
  expect(read(text)).toEqual(tasks);
});

test('prose that belongs to no task is pointed out', () => {
  expect(parseTaskList('Use tabs throughout.\n\n- a\n\nThanks!', 'list').strayLines).toEqual([1, 5]);
});

test('a task is known again after the list is reordered and ticked, and two alike are told apart', () => {
  const identities = (text) => parseTaskList(text, 'list').tasks.map(({ identity }) => identity);
  const [, child, first, second] = identities('- a\n  - b\n- c\n- c');
  expect(first).not.toBe(second);
  expect(identities('1. [x] c\n2. c\n3. [x] a\n   1. b')).toEqual([second, child]);
});
