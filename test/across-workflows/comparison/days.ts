// The random days that the comparison plays, and the shapes of repository that it plays them in.
import { spawnSync } from 'node:child_process';
import fc from 'fast-check';

const one = (...words: string[]) => fc.constantFrom(...words);
const sometimes = (word: string) => one('', '', word);
const words = (...parts: fc.Arbitrary<string>[]) => fc.tuple(...parts).map((all) => all.filter(Boolean).join(' '));

/** Git has reftable from 2.45, and CI runs this test with an older git too. */
const hasReftable = spawnSync('git', ['clone', '-h'], { encoding: 'utf8' }).stdout.includes('ref-format');

export const shapes = words(
  one('local', 'remote', 'remote', 'fork', 'remote shallow'),
  one('', '', 'bare', 'separate-git-dir'),
  ...['submodules', 'sparse', 'lfs', 'crlf', 'legacy-encoding', 'sha256'].map(sometimes),
  sometimes(hasReftable ? 'reftable' : ''),
);

const branch = one('a', 'b', 'c');
const line = one('3', '15', '27');
const afterwards = one('leave', 'stage', 'commit', 'commit');
const change = (...files: string[]) =>
  words(one('edit'), one(...Array(8).fill('write'), 'delete', 'rename'), one(...files), line);
const edit = change('shared', 'shared', 'src/code', 'data.bin', 'own', 'own', 'notes.tmp');

/** Done alike in both worlds: `script` calls people.sh in the checkout of `branch`. */
const person = (where: fc.Arbitrary<string>, script: fc.Arbitrary<string>) => fc.record({ branch: where, script });

/** One of our commands in one world, and the function of that name from plain.sh in the other. */
const command = (name: string, count: number, ...flags: fc.Arbitrary<string>[]) =>
  fc.record({
    command: fc.constant(name),
    branches: fc.shuffledSubarray(['a', 'b', 'c'], { minLength: count, maxLength: count }),
    flags: words(...flags),
    resolves: fc.boolean(),
    undone: fc.constantFrom(false, false, true),
  });

const mergeFlags = [one('', '', '--squash', '--no-ff'), one('', '--keep', '-d'), sometimes('--push')];

const weighted: [number, fc.Arbitrary<object>][] = [
  [12, person(branch, words(edit, afterwards))],
  [3, person(one('main'), words(edit, afterwards))],
  [2, person(branch, words(one('update_library'), afterwards))],
  [1, person(one('main'), one('update_library commit'))],
  [2, person(one('main'), words(one('teammate'), change('shared', 'docs/guide', 'data.bin', 'own'), one('commit')))],
  [1, person(one('main'), one('teammate update_library commit'))],
  [1, person(one('main'), one('pull'))],
  [1, person(branch, one('rebase_by_hand'))],
  [5, command('merge', 1, ...mergeFlags)],
  [2, command('merge', 3, ...mergeFlags)],
  [3, command('sync', 0)],
  [1, command('finish', 1)],
  [1, command('remove', 1, sometimes('-f'), sometimes('-d'))],
  [1, command('clean', 0)],
];

export const days = fc.array(fc.oneof(...weighted.map(([weight, arbitrary]) => ({ weight, arbitrary }))), {
  minLength: 20,
  maxLength: 24,
});
